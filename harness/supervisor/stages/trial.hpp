// Asks whether a saved round still fails once something about it is changed. Confirming, shrinking,
// explaining and advising have no other way to run a structure.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "harness/supervisor/stages/stage.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {

inline constexpr Budget one_round{Budget::endless, 1};

/// How a trial differs from the saved round. With no change, it follows the round's schedule, or
/// runs on real threads as before if there is none.
struct Change {
  const Scenario* scenario = nullptr;
  const Schedule* schedule = nullptr;
  const SchedulerKind* scheduler = nullptr;  ///< Searches afresh, and follows no schedule.
  std::optional<RoundConfig> config;         ///< Of that search.
  MemoryModels memory_models = memory_models::sequential;  ///< Likewise.
  std::uint64_t search = 0;   ///< Searches with different numbers draw different schedules.
  std::uint64_t variant = 0;  ///< Another instance seed, and so another clock and processors.
  std::vector<StrongerOrder> stronger_orders;
  Depth depth;
  bool is_traced = true;        ///< If it follows a schedule.
  bool fills_heap = false;      ///< See RoundsJob.
  bool waits_for_hang = false;  ///< The last round may outlast the budget.
  bool keeps_origin = true;     ///< Or the round that it returns says how the trial ran.
  int attempts = 1;             ///< A new process tries again if one finds nothing.
};

/// The answer, and the stage that gave it. If it fails, `round` is the round that did.
struct Trial : StageResult {
  enum class Result : std::uint8_t {
    fails,
    passes,  ///< Every round that was asked for ran to its end, and was found sound.
    unsure,  ///< It was cut short, interrupted, undecided or lost.
  };

  Result result = Result::unsure;
  int attempts = 0;  ///< That were made.

  [[nodiscard]] bool fails() const { return result == Result::fails; }
  [[nodiscard]] bool fails_as(FailureKind kind) const { return fails() && diagnosis.kind == kind; }
  [[nodiscard]] bool passes() const { return result == Result::passes; }
  /// Whether it ran and ended quietly, which is less than a pass.
  [[nodiscard]] bool found_nothing() const {
    return attempts > 0 && diagnosis.outcome == Outcome::finished;
  }
};

/// The trials of one structure. Change a copy to run some under other options.
struct Trials {
  RunOptions options;
  StageRunner run;
  std::function<bool()> is_interrupted = interrupted;

  /// Starts nothing after an interruption, or if the budget is spent.
  [[nodiscard]] Trial trial(const SavedRound& round, const Change& change = {},
                            Budget budget = one_round) const;

  /// With a short hang timeout, for trials whose hangs are no findings in themselves.
  [[nodiscard]] Trials hurried() const;
};

// The round must outlive either stage.

/// The stage that a trial runs.
Stage stage_for(const SavedRound& round, const Change& change, Budget budget);

/// The stage with which a run searches a round's scenario, but for its scheduler and its budget.
/// The build may be another, so it keeps only the part of the config that a search might not draw.
Stage repeating(const SavedRound& round);

}  // namespace hindsight
