// Takes the posted round through its phases, under control.
//
// Rounds that share a set-up start from a checkpoint at its end, and rounds that share only a dear
// instance start from one after its constructor. That only saves time: such a round takes the same
// steps as one that starts from nothing, which is how a new process replays it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "harness/controlled/search/search.hpp"
#include "harness/controlled/search/targets.hpp"
#include "harness/worker/executors/subject.hpp"

namespace hindsight {

/// Call it uncontrolled, on the runtime's first task. A round is `set_up` or `scout`, then
/// `finish_calls`, then `tear_down`.
class RoundRunner {
 public:
  RoundRunner(Subject& subject, SharedRecord& shared, bool uses_checkpoints)
      : subject_(subject), shared_(shared), uses_checkpoints_(uses_checkpoints) {}

  void start_scenario() { is_new_scenario_ = true; }

  /// `setup` is the same for rounds that have the same set-up, or 0 if no other will.
  void set_up(const Attempt& attempt, std::uint64_t seed, std::uint64_t setup);

  /// Runs the set-up as a script, and cuts it short after `allowance` units of work. Returns how
  /// many calls ran.
  std::uint32_t scout(const Attempt& attempt, std::uint64_t seed, PlaceLog& places,
                      std::uint64_t allowance);

  /// Runs the clients, validate() and the closing reads, and returns what validate() found wrong.
  /// With `may_skip_teardown`, most rounds from a checkpoint do without validate() and the
  /// destructor, which cost as much as the structure is large.
  std::optional<std::string> finish_calls(bool may_skip_teardown);
  void tear_down();

  /// Since the last call: see Ledger.
  std::uint64_t take_work();
  /// That of the constructor, if it is so dear that a checkpoint follows it. Or 0.
  [[nodiscard]] std::uint64_t building_work() const { return building_work_; }
  /// Whether the round started after its set-up.
  [[nodiscard]] bool skipped_setup() const { return skipped_setup_; }

 private:
  struct Resumption {
    InstanceRecipe recipe;
    std::uint64_t setup = 0;  ///< Or 0 if it is just after the constructor.
    Subject::Handles handles;
    Time clock = 0;
    std::size_t counted_bytes = 0;
  };

  /// From the latest checkpoint that suits, or else by building the instance.
  void start(const Attempt& attempt, std::uint64_t seed, std::uint64_t setup);
  void build(const Attempt& attempt);
  bool try_checkpoint(std::uint64_t setup);
  void count_new_pages(std::uint64_t work_before);
  void enter(Phase phase);
  void run_lane(std::size_t lane, Stop stop_at, std::size_t most = all_calls);
  void run_clients();
  void run_client(std::uint32_t thread);
  void run_maintenance(Task& task);
  static void* run_helper(void* runner);
  [[nodiscard]] std::uint64_t work_so_far() const;

  Subject& subject_;
  SharedRecord& shared_;
  bool uses_checkpoints_;
  bool is_new_scenario_ = false;
  TouchLog* touches_ = nullptr;
  InstanceRecipe recipe_;
  Resumption checkpoint_;
  bool skipped_setup_ = false;
  std::uint64_t building_work_ = 0;
  std::uint64_t last_setup_ = 0;
  std::uint64_t work_on_setup_ = 0;  // in all the rounds that have run that one
  std::size_t counted_bytes_ = 0;    // of the structure's memory

  bool tears_down_ = true;
  std::uint64_t teardown_work_ = 0;  // of the last one
  std::uint64_t next_teardown_ = 0;  // once this much work has been done in all
  std::uint64_t other_work_ = 0;     // that the dispatcher does not count
  std::uint64_t work_taken_ = 0;
};

}  // namespace hindsight
