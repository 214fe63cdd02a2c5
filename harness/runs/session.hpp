// Takes one structure through the stages of a run or a replay, to a verdict.
#pragma once

#include <optional>
#include <string>

#include "harness/runs/stage.hpp"
#include "harness/terminal/terminal.hpp"

namespace hindsight {

class Session {
 public:
  Session(const Structure& structure, const RunOptions& options, Terminal& terminal);

  /// Runs the stage for no longer than the session has left, and not at all if `can_run` says no.
  void run(Stage stage);

  /// Repeats a saved round exactly, outside the budget. Returns where it diverged, if it did.
  std::optional<std::string> follow(const SavedRound& round);

  /// Whether the verdict is still open, budget is left, and the structure allows the method.
  [[nodiscard]] bool can_run(Method method) const;
  [[nodiscard]] Budget left() const;
  [[nodiscard]] bool has_failed() const { return result_.failed_round.has_value(); }

  /// Adds to what the report says, whatever the verdict.
  void note(std::string text);

  /// `concurrent` says whether the rounds were meant to have several threads, so that it would be
  /// no pass if none overlapped.
  RunResult finish(bool concurrent);

 private:
  StageListener listener_for(const Stage& stage);
  void absorb(StageResult result, const Stage& stage);
  void give_up_on(Method method, const std::string& reason);
  void confirm(SavedRound round);
  void accept_failure(SavedRound round);
  void shrink_failure();
  /// False if it is a violation that a second check does not find.
  bool record_failure(SavedRound round, std::string_view tag);
  void settle(RunVerdict verdict, std::string message);
  std::filesystem::path save(const SavedRound& round, std::string_view tag);
  void report_side_effects();
  /// Why finding nothing would be no pass for a detector that the user asked for.
  [[nodiscard]] std::optional<std::string> why_detectors_fell_short(bool concurrent) const;

  const Structure& structure_;
  const RunOptions& options_;
  Terminal& terminal_;
  RunResult result_;
  RunTotals controlled_;  // the part of the totals that controlled stages gave
  Duration spent_{};
  std::uint64_t next_scenario_ = 0;
  bool hooks_work_;
  bool control_works_;
  bool used_hooks_ = false;
  std::string doubt_;  // a failure that could not be confirmed
  std::optional<SavedRound> last_round_;
  std::uint64_t printed_bytes_ = 0;
  std::string printed_;
  std::vector<std::string> undecided_files_;
};

}  // namespace hindsight
