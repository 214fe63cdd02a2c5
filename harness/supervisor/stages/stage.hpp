// One way of running rounds, for a part of the budget, on as many workers as it can use.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "harness/supervisor/coverage/meter.hpp"
#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/stages/options.hpp"
#include "harness/supervisor/stages/result.hpp"
#include "harness/supervisor/workers/diagnosis.hpp"

namespace hindsight {

/// One scenario that runs again and again, always with the same instance seed.
struct Repetition {
  const Scenario* scenario = nullptr;
  std::uint64_t instance_seed = 0;
  /// With schedulers::stored, the one to follow. A search takes only its config.
  Schedule schedule;
  std::vector<StrongerOrder> stronger_orders;
  bool is_traced = false;
  bool fills_heap = false;  ///< See RoundsJob.
};

struct Stage {
  const SchedulerKind* scheduler = schedulers::native;
  Budget budget;
  std::optional<Repetition> repeats;  ///< In place of the workload. Only trial.hpp makes one.
  bool is_auto = false;               ///< See RoundsJob.
  bool pushes_fail = false;           ///< See Capabilities.
  std::uint64_t first_scenario = 0;
  Depth depth;
  bool abandon_when_due = false;  ///< End on time, even if the last round might hang.
  MemoryModels memory_models;     ///< For a search. Empty for those that the options ask for.
  // Set by CodeKnowledge.
  bool is_survey = false;
  bool keeps_x86_order = false;
  const std::map<std::uint64_t, bool>* is_fixed_load = nullptr;

  [[nodiscard]] bool is_traced() const { return repeats && repeats->is_traced; }
};

struct StageResult {
  Diagnosis diagnosis;  ///< Of the worker that ended worst.
  /// That worker's last round, if it failed, was followed, or is to be saved.
  std::optional<SavedRound> round;
  RunTotals totals;
  Duration time{};  ///< Loading is not counted.
  std::uint64_t next_scenario = 0;
  bool was_called_off = false;   ///< In an interlude.
  Duration longest_teardown{};   ///< See WorkerExit.
  bool from_checkpoint = false;  ///< That worker's last round.
  /// It ended, with no finding, since a call waited for the value of a push that had failed.
  bool waited_in_vain = false;
  bool was_ruled_out = false;  ///< Likewise, since CodeKnowledge forbids the round that failed.
  std::string output;          ///< The end of what the structure printed.
  std::uint64_t output_bytes = 0;
  StageMarks marks;
  std::uint64_t code_start = 0;  ///< In that worker: see StrongerOrder::place.
};

/// Each may be empty.
struct StageListener {
  std::function<void(std::uint64_t rounds, std::uint64_t operations, Duration elapsed)> on_progress;
  std::function<void(const std::function<SavedRound()>& read_round)> on_undecided;
  /// Called ever more seldom, while the workers stand still and keep what they have learnt. Its
  /// time is not the stage's. It returns whether the stage is to go on.
  std::function<bool(Duration elapsed)> on_interlude;
};

StageResult run_stage(const Structure& structure, const RunOptions& options, const Stage& stage,
                      const StageListener& listener = {});

/// Runs a stage of one structure. Tests give one that starts no worker.
using StageRunner = std::function<StageResult(const RunOptions& options, const Stage& stage)>;

/// The job of a stage that has one worker, and a shared record to go with it.
WorkerJob job_for(const Structure& structure, const RunOptions& options, const Stage& stage);
RecordSize record_size_for(const Structure& structure, const RunOptions& options,
                           const Stage& stage);

}  // namespace hindsight
