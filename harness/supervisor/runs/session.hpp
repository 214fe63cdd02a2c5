// Runs one structure's stages within a budget, and keeps track of which schedulers can run it.
// It collects what investigation.hpp concludes of each failed round. A run that has no finding goes
// on to assessment.hpp.
#pragma once

#include <optional>
#include <string>

#include "harness/supervisor/runs/assessment.hpp"
#include "harness/supervisor/runs/byproducts.hpp"
#include "harness/supervisor/runs/distinct_failures.hpp"
#include "harness/supervisor/runs/investigation.hpp"

namespace hindsight {

class Session {
 public:
  using Interlude = std::function<void(Duration since_last)>;

  Session(const Structure& structure, const RunOptions& options, Terminal& terminal);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// Runs the stage for no longer than the session has left, and not at all if `can_run` says no.
  /// `interlude` may run other stages meanwhile. It is told how long this one has run since.
  void run(Stage stage, const Interlude& interlude = {});

  /// Repeats a saved round exactly, outside the budget. Returns where it diverged, if it did.
  std::optional<std::string> follow(const SavedRound& round);

  /// Whether the verdict is still open, budget is left, and the structure allows the scheduler.
  [[nodiscard]] bool can_run(const SchedulerKind* scheduler) const;
  [[nodiscard]] Budget left() const;
  [[nodiscard]] bool has_failed() const { return !result_.findings.empty(); }

  /// Adds to what the report says, whatever the verdict.
  void note(std::string text);

  /// `concurrent` says whether the rounds were meant to have several threads, so that it would be
  /// no pass if none overlapped.
  RunResult finish(bool concurrent);

 private:
  [[nodiscard]] Depth depth_for(const Stage& stage) const;
  StageListener listener_for(const Stage& stage, const Interlude& interlude);
  void absorb(StageResult result, const Stage& stage);
  /// False if that was known already.
  bool learn_that_pushes_fail();
  void give_up_on(const SchedulerKind* scheduler, const std::string& reason);
  void examine(StageResult result, const SchedulerKind* scheduler);
  // One for each Conclusion.
  void collect(NothingNew /*nothing*/) {}
  void collect(Finding finding);
  void collect(const TeardownLimit& limit);
  void collect(CheckpointAtFault /*fault*/);
  void collect(const Unconfirmed& failure);
  void collect(const BrokenCheck& check) { settle(check.verdict, check.message); }
  /// The memory models that are worth the rest of the budget. Empty if the search is over.
  [[nodiscard]] MemoryModels models_to_search() const;
  void drop_findings_ruled_out();
  /// Gives the run the verdict, the message and the notes of its first finding.
  void settle_as_failed();
  void set_aside_own_fault(const SchedulerKind* scheduler, const std::string& message);
  void settle(RunVerdict verdict, std::string message);

  CodeKnowledge knowledge_;
  RunContext context_;
  RunResult result_;
  RunFacts facts_;
  Byproducts byproducts_;
  CoverageMeter meter_;
  Depth depth_;
  DistinctFailures distinct_;
  Duration spent_{};
  // Apart, so that a seed repeats the controlled rounds however many ran on real threads.
  std::uint64_t next_controlled_scenario_ = 0;
  std::uint64_t next_real_scenario_ = 0;
  bool hooks_work_;
  bool control_works_;
  bool real_threads_work_ = true;
  bool pushes_fail_ = false;
  bool used_hooks_ = false;
  bool used_control_ = false;
  int unconfirmed_failures_ = 0;
  std::string doubt_;  // why a run that finds nothing will still be no pass
};

}  // namespace hindsight
