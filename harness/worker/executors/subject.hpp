// The structure under test, as a worker sees it.
#pragma once

#include <hindsight/plugin.h>

#include <optional>
#include <string>

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/executors/recording.hpp"

namespace hindsight {

/// Holds the current instance, calls the structure's optional parts where it has them, and serves
/// its settings, counters and folder. A process has one Subject.
class Subject {
 public:
  Subject(const hindsight_structure& structure, bool has_thread_state, Settings settings,
          SharedRecord& shared);
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;
  ~Subject() = default;

  void start_process() const;
  void stop_process() const;
  /// These two run on the thread in question.
  void start_thread(std::uint32_t thread) const;
  void stop_thread(std::uint32_t thread) const;

  /// Whether it keeps anything for each thread, or has code that runs as one starts or ends.
  [[nodiscard]] bool follows_threads() const {
    return has_thread_state_ || structure_.start_thread != nullptr ||
           structure_.stop_thread != nullptr;
  }

  /// What the next instance, and any sequential model of it, is built from.
  void configure(std::uint64_t seed, std::uint32_t threads);
  [[nodiscard]] const hindsight_config& config() const { return config_; }
  /// Null unless it is an object of the user's own.
  [[nodiscard]] const hindsight_object_* object() const { return structure_.object_; }

  void create(std::uint64_t seed, std::uint32_t threads);
  void destroy();
  /// For when its memory has been put back as it was while it had this instance.
  void revive(void* instance) {
    instance_ = instance;
    has_instance_ = true;
  }
  [[nodiscard]] static bool uses_folder();
  [[nodiscard]] bool has_instance() const { return has_instance_; }

  [[nodiscard]] Callee callee() const { return {structure_.apply, instance_, structure_.maintain}; }
  [[nodiscard]] bool maintains() const { return structure_.maintain != nullptr; }
  [[nodiscard]] bool maintain() const;
  /// What is wrong with the instance, if anything.
  [[nodiscard]] std::optional<std::string> validate() const;

 private:
  hindsight_structure structure_;
  bool has_thread_state_;
  hindsight_config config_{};
  void* instance_ = nullptr;
  bool has_instance_ = false;  // a structure of global variables may have a null instance
};

/// What a controlled round counts is held back, since the round itself may turn out not to count.
void settle_held_counts(bool keep);

/// The settings that the structure has asked for, given or not.
std::vector<std::string> settings_read();

}  // namespace hindsight
