#include "harness/supervisor/runs/replay.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/runs/auto_scheduler.hpp"
#include "harness/supervisor/stages/debug.hpp"
#include "harness/supervisor/system/process.hpp"
#include "workloads/replayed.hpp"
#include "workloads/soak.hpp"

namespace hindsight {
namespace {

Scenario scenario_for(const SavedRound& round, const Structure& structure) {
  if (!structure.problem.empty()) throw InputError(structure.problem);
  const History& history = round.history;
  const Model& model = *structure.can.model;
  // A history with only erases and membership tests is read as a set's, but a map can run it too.
  const auto is_the_same_call = [&](const Operation& op) {
    const Signature* there = model.find(op.kind);
    return there != nullptr && !there->takes_value();
  };
  const bool could_be_of_that_model = history.model->holds == Holds::presence &&
                                      history.initial.empty() && !round.origin &&
                                      std::ranges::all_of(history.operations, is_the_same_call);
  if (history.model != &model && history.model->is_users_object() && model.is_users_object())
    throw InputError("it does not declare the same operations as the history's object");
  if (history.model != &model && !could_be_of_that_model) {
    throw InputError(
        fmt::format("it is a {}, and the history is of a {}", model.name, history.model->name));
  }
  Scenario scenario = round.scenario ? from_empty(*round.scenario, history, structure.can)
                                     : scenario_of(history, structure.can);
  fit(scenario, structure.can);
  return scenario;
}

bool is_the_build_that_failed(const SavedRound& round, const Structure& structure) {
  return round.failure && round.origin && round.origin->structure == structure.name &&
         round.origin->build == structure.plugin->build;
}

/// The round as this structure can run it, without its history.
SavedRound fitted(const SavedRound& round, const Structure& structure, const RunOptions& options) {
  if (const auto problem = why_scheduler_cannot_run(structure, options)) throw InputError(*problem);
  SavedRound copy{.origin = round.origin.value_or(RoundOrigin{.instance_seed = options.seed}),
                  .scenario = scenario_for(round, structure),
                  .failure = round.failure};
  const bool can_follow = !structure.plugin->hooked.empty() && options.scheduler == nullptr;
  if (can_follow) copy.schedule = round.schedule;
  return copy;
}

Stage repeating(const SavedRound& round) {
  const RoundStyle found = round.schedule ? round.schedule->style : RoundStyle{};
  const bool seeks_wrong_result = !round.failure || round.failure->kind == FailureKind::violation;
  return {.depth = {.may_skip_teardown = seeks_wrong_result},
          .scenario = &round.scenario.value(),
          .instance_seed = round.origin.value().instance_seed,
          .style = {.reuse_memory = found.by_place && found.reuse_memory,
                    .assembly_steps = found.assembly_steps,
                    .by_place = found.by_place}};
}

void search(Session& session, const SavedRound& round, const Structure& structure,
            const RunOptions& options, Terminal& terminal) {
  // A soak's failure may need an instance of the same age, so half the budget goes to the whole
  // soak.
  const bool soak = options.workload.kind == WorkloadKind::soak &&
                    round.origin->structure == structure.name && !why_not_soakable(structure.can);
  terminal.note(fmt::format(
      "{}, so searching schedules of its scenario{}",
      round.schedule ? "The stored schedule did not fail" : "There is no schedule to repeat",
      soak ? ", and then of the soak that led to it" : ""));
  run_schedulers(session, options, repeating(round), session.left().share(1, soak ? 2 : 1));
  if (!soak) return;
  session.run({.scheduler = round.origin->real_thread_scheduler(), .budget = session.left()});
}

}  // namespace

RunResult replay_round(const SavedRound& saved, const Structure& structure,
                       const RunOptions& options, Terminal& terminal) {
  SavedRound round;
  try {
    round = fitted(saved, structure, options);
  } catch (const InputError& error) {
    return {structure.name, RunVerdict::error, error.what(), "", options.seed};
  }
  Session session(structure, options, terminal);
  if (round.schedule) {
    if (const auto divergence = session.follow(round)) {
      session.note((can_fix_addresses()
                        ? "the code no longer follows the stored schedule: "
                        : "under address randomisation, the stored schedule was not followed: ") +
                   *divergence);
    }
  }
  const bool repeated = session.has_failed();
  if (!repeated) search(session, round, structure, options, terminal);

  const auto& threads = round.scenario->threads;
  const auto busy = std::count_if(threads.begin(), threads.end(),
                                  [](const Steps& steps) { return !steps.empty(); });
  RunResult result = session.finish(busy > 1);
  result.method = repeated ? "replay" : "replay by search";
  if (result.verdict == RunVerdict::pass && is_the_build_that_failed(saved, structure)) {
    result.verdict = RunVerdict::unknown;
    result.message =
        round.schedule && !can_fix_addresses()
            ? "this is the build that failed, but under address randomisation its schedule ran at "
              "other addresses, and nothing failed; try a longer --time"
            : "the failure did not recur, but this is the build that failed, so nothing has been "
              "fixed; try a longer --time";
  }
  return result;
}

void replay_in_foreground(const SavedRound& saved, const Structure& structure,
                          const RunOptions& options) {
  const SavedRound round = fitted(saved, structure, options);
  Stage stage = round.schedule ? following(round) : repeating(round);
  if (!round.schedule) {
    stage.scheduler = options.scheduler != nullptr ? options.scheduler
                                                   : (structure.plugin->hooked.empty()
                                                          ? schedulers::native
                                                          : round.origin->real_thread_scheduler());
    stage.budget = options.budget;
  }
  run_stage_in_foreground(structure, options, stage,
                          is_the_build_that_failed(saved, structure) ? 3 : 0);
}

}  // namespace hindsight
