// Takes the posted round through its phases, under control.
//
// Rounds that share a long set-up start from a checkpoint at its end. That only saves time: such a
// round takes the same steps as one that runs the set-up itself, which is how a new process replays
// it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "harness/controlled/deep/scout.hpp"
#include "harness/controlled/strategies/search.hpp"
#include "harness/worker/executors/subject.hpp"

namespace hindsight {

/// Call it uncontrolled, on the runtime's first task. A round is `set_up` or `scout`, then
/// `finish_calls`, then `tear_down`.
class RoundRunner {
 public:
  RoundRunner(Subject& subject, SharedRecord& shared, bool uses_checkpoints)
      : subject_(subject), shared_(shared), uses_checkpoints_(uses_checkpoints) {}

  void start_scenario() { is_new_scenario_ = true; }

  /// `shares_setup` promises that the set-up starts with that of the last round that shared one, if
  /// the seed is the same and no other kind of round came between.
  void set_up(const Attempt& attempt, std::uint64_t seed, bool shares_setup);

  /// Runs the set-up under the scout, and cuts it short after `allowance` units of work. Returns
  /// how many operations ran.
  std::uint32_t scout(const Attempt& attempt, std::uint64_t seed, Scout& scout,
                      std::uint64_t allowance);

  /// Runs the clients, validate() and the closing reads, and returns what validate() found wrong.
  /// With `may_skip_teardown`, most rounds from a checkpoint do without validate() and the
  /// destructor, which cost as much as the structure is large.
  std::optional<std::string> finish_calls(bool may_skip_teardown);
  void tear_down();

  /// Since the last call: see Tally::work.
  std::uint64_t take_work();

 private:
  struct Resumption {
    std::uint32_t setup_length = 0;
    bool reuse_memory = false;
    void* instance = nullptr;
    Time clock = 0;
  };

  void start_afresh(const Attempt& attempt, std::uint64_t seed);
  void try_checkpoint(std::uint32_t setup_length, const RoundConfig& config);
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
  std::uint32_t clients_ = 0;
  Resumption checkpoint_;

  bool tears_down_ = true;
  std::uint64_t teardown_work_ = 0;  // of the last one
  std::uint64_t next_teardown_ = 0;  // once this much work has been done in all
  std::uint64_t other_work_ = 0;     // that the dispatcher does not count
  std::uint64_t work_taken_ = 0;
};

}  // namespace hindsight
