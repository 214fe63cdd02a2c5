// For tests that start no worker: a rule says how each stage ends.
#pragma once

#include "harness/supervisor/stages/trial.hpp"

namespace hindsight::testing {

using Fault = std::optional<FailureKind>;
using FaultRule = std::function<Fault(const RunOptions& options, const Stage& stage)>;

inline Fault fault_if(bool condition, FailureKind kind) {
  return condition ? Fault(kind) : std::nullopt;
}

/// A stage that runs all its rounds, unless there is a fault.
inline StageResult stage_with(Fault fault, const Stage& stage, const Model* model = nullptr) {
  if (!fault) return {.totals = {{.rounds = stage.budget.rounds}}};
  SavedRound round{.history = {.model = model},
                   .origin = RoundOrigin{.scheduler = std::string(stage.scheduler->name)},
                   .scenario = *stage.repeats.value().scenario,
                   .failure = Failure{*fault}};
  if (stage.scheduler->is_controlled()) round.schedule = stage.repeats->schedule;
  return {.diagnosis = {Outcome::failed, *fault}, .round = std::move(round)};
}

}  // namespace hindsight::testing
