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

  /// Likewise, for the current instance. Thread 0's are part of `create` and `destroy`.
  void enter_instance(std::uint32_t thread) const;
  void leave_instance(std::uint32_t thread) const;
  /// After the thread's last call of a round.
  void release_snapshots(std::uint32_t thread) {
    if ((structure_.operations & HINDSIGHT_SNAPSHOT) == 0) return;
    const StructureCode structure;
    callee(thread).release_snapshots();
  }

  /// Whether it keeps anything for each thread, or has code that runs as one starts or ends.
  [[nodiscard]] bool follows_threads() const {
    return has_thread_state_ || structure_.start_thread != nullptr ||
           structure_.stop_thread != nullptr || structure_.start_instance_thread != nullptr ||
           structure_.stop_instance_thread != nullptr;
  }

  /// What the next instance, and any sequential model of it, is built from.
  void configure(std::uint64_t seed, std::uint32_t threads);
  [[nodiscard]] const hindsight_config& config() const { return config_; }
  /// Null unless it is an object of the user's own.
  [[nodiscard]] const hindsight_object_* object() const { return structure_.object_; }

  void create(std::uint64_t seed, std::uint32_t threads);
  void destroy();

  /// What a round has of the instance while thread 0 is its only client.
  struct Handles {
    void* instance = nullptr;
    Snapshots snapshots{};
  };
  [[nodiscard]] Handles handles() const { return {instance_, snapshots_.front()}; }
  /// For when its memory has been put back as it was while it had these.
  void revive(const Handles& handles) {
    instance_ = handles.instance;
    snapshots_.front() = handles.snapshots;
    has_instance_ = true;
  }
  /// Null unless the current instance has asked for it.
  [[nodiscard]] static const char* folder();
  [[nodiscard]] bool has_instance() const { return has_instance_; }

  [[nodiscard]] Callee callee(std::uint32_t thread) {
    return {structure_.apply, instance_, structure_.maintain, &snapshots_[thread]};
  }
  [[nodiscard]] bool maintains() const { return structure_.maintain != nullptr; }
  [[nodiscard]] bool maintain() const;
  /// What is wrong with the instance, if anything.
  [[nodiscard]] std::optional<std::string> validate() const;

 private:
  hindsight_structure structure_;
  bool has_thread_state_;
  hindsight_config config_{};
  void* instance_ = nullptr;
  std::vector<Snapshots> snapshots_{thread_limit};  // by client
  bool has_instance_ = false;  // a structure of global variables may have a null instance
};

/// What a controlled round counts is held back, since the round itself may turn out not to count.
void settle_held_counts(bool keep);

/// The settings that the structure has asked for, given or not.
std::vector<std::string> settings_read();

}  // namespace hindsight
