#include "harness/runs/replay.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checkers/text.hpp"
#include "harness/runs/session.hpp"
#include "workloads/replayed.hpp"
#include "workloads/soak.hpp"

namespace hindsight {
namespace {

Scenario scenario_for(const SavedRound& round, const Structure& structure) {
  if (!structure.problem.empty()) throw InputError(structure.problem);
  const History& history = round.history;
  // Erases and membership tests alone read as a set's, but would do for a map.
  const bool fits_a_map =
      history.model == ModelKind::set && history.initial.empty() && !round.origin &&
      std::none_of(history.operations.begin(), history.operations.end(),
                   [](const Operation& op) { return op.kind == OpKind::insert; });
  if (history.model != structure.can.model &&
      !(fits_a_map && structure.can.model == ModelKind::map)) {
    throw InputError(fmt::format("it is a {}, and the history is of a {}",
                                 name_of(structure.can.model), name_of(history.model)));
  }
  Scenario scenario = round.scenario ? *round.scenario : scenario_of(history, structure.can);
  if (round.scenario) {
    const Steps initial = setup_for(history, structure.can);
    scenario.setup.insert(scenario.setup.begin(), initial.begin(), initial.end());
  }
  fit(scenario, structure.can);
  return scenario;
}

bool is_the_build_that_failed(const SavedRound& round, const Structure& structure) {
  return round.failure && round.origin && round.origin->structure == structure.name &&
         round.origin->build == structure.plugin->build;
}

}  // namespace

RunResult replay_round(const SavedRound& round, const Structure& structure,
                       const RunOptions& options, Terminal& terminal) {
  Scenario scenario;
  try {
    scenario = scenario_for(round, structure);
  } catch (const InputError& error) {
    return {structure.name, RunVerdict::error, error.what(), "", options.seed};
  }
  // A soak's failure may need an instance of the same age, so half the budget goes to the whole
  // soak.
  const bool soak = options.workload.kind == WorkloadKind::soak && round.origin &&
                    round.origin->structure == structure.name && !why_not_soakable(structure.can);
  terminal.note(fmt::format("The file has no schedule, so searching schedules of its scenario{}",
                            soak ? ", and then of the soak that led to it" : ""));

  Session session(structure, options, terminal);
  session.run({.budget = options.budget.share(soak ? 2 : 1),
               .scenario = &scenario,
               .instance_seed = round.origin ? round.origin->instance_seed : options.seed});
  if (soak) session.run({.budget = options.budget});

  const auto busy = std::count_if(scenario.threads.begin(), scenario.threads.end(),
                                  [](const Steps& steps) { return !steps.empty(); });
  RunResult result = session.finish(busy > 1);
  result.method = "replay by search";
  if (result.verdict == RunVerdict::pass && is_the_build_that_failed(round, structure)) {
    result.verdict = RunVerdict::unknown;
    result.message =
        "the failure did not recur, but this is the build that failed, so the bug is "
        "still there; try a longer --time";
  }
  return result;
}

}  // namespace hindsight
