// Drives one structure through the stages of a run or a replay.
#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "harness/plugins/plugin.hpp"
#include "harness/reports/terminal.hpp"
#include "harness/runs/options.hpp"
#include "harness/runs/result.hpp"
#include "harness/supervision/worker.hpp"

namespace hindsight {

/// One way of running rounds, for a part of the budget.
struct Stage {
  Budget budget;  ///< Cut to what the session has left.
  bool sequential = false;
  /// If given, it runs again and again in place of the workload's, always with this instance seed.
  const Scenario* scenario = nullptr;
  std::uint64_t instance_seed = 0;
};

class Session {
 public:
  Session(const Structure& structure, const RunOptions& options, Terminal& terminal);

  /// Does nothing once the budget is spent or the verdict is settled.
  void run(const Stage& stage);

  /// `concurrent` says whether the rounds were meant to have several threads, so that it would be
  /// no pass if none overlapped.
  RunResult finish(bool concurrent);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] Job job_for(const Stage& stage, std::uint64_t rounds) const;
  void supervise(Worker& worker, const Board& board, Duration time);
  void show_progress(const Board& board, Duration elapsed);
  void conclude(const Worker& worker, const Board& board);
  void settle(RunVerdict verdict, std::string message);
  [[nodiscard]] SavedRound read_round(const Board& board) const;
  void save_undecided(const Board& board);
  void save_failure();

  const Structure& structure_;
  const RunOptions& options_;
  Terminal& terminal_;
  RunResult result_;
  Duration spent_{};
  std::string scheduler_;  // of the current stage
  std::optional<SavedRound> last_round_;
  std::uint64_t printed_bytes_ = 0;
  std::string printed_;
  std::vector<std::string> undecided_files_;
};

}  // namespace hindsight
