#include "harness/supervisor/runs/replay.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/supervisor/runs/auto_scheduler.hpp"
#include "harness/supervisor/runs/pinned_scenarios.hpp"
#include "harness/supervisor/stages/code_knowledge.hpp"
#include "harness/supervisor/stages/debug.hpp"
#include "harness/supervisor/system/process.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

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
  const MemoryModels allowed = options.detectors.memory_models() | memory_models::sequential;
  if (!can_follow || !allowed.has(round.memory_model())) return copy;
  copy.schedule = round.schedule;
  copy.other_machines = round.other_machines;
  copy.advice = round.advice;
  if (!copy.schedule || is_the_build_that_failed(round, structure)) return copy;
  // In other code, such a step may be a load that depends on an earlier one.
  for (PathStep& step : copy.schedule->path) {
    if (step.weakness == Weakness::early_load) step = {step.task, step.kind};
  }
  return copy;
}

std::string why_not_followed(const Schedule& schedule) {
  if (schedule.version != Schedule::current_version)
    return "an earlier release stored the schedule, and this one takes other steps: ";
  return can_fix_addresses()
             ? "the code no longer follows the stored schedule: "
             : "under address randomisation, the stored schedule was not followed: ";
}

void search(Session& session, const SavedRound& round, const Structure& structure,
            const RunOptions& options, Terminal& terminal) {
  // A soak's failure may need an instance of the same age, so half the budget goes to the whole
  // soak.
  const bool soak = options.workload.kind == WorkloadKind::soak &&
                    round.origin->structure == structure.name &&
                    !family_of(structure.can)->why_not_soakable();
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
      session.note(why_not_followed(*round.schedule) + *divergence);
    }
  }
  const bool repeated = session.has_failed();
  if (!repeated) search(session, round, structure, options, terminal);

  RunResult result = session.finish(is_concurrent(*round.scenario));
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
  const bool has_hooks = !structure.plugin->hooked.empty();
  const Change change{.scheduler = has_hooks ? options.scheduler : schedulers::native,
                      .memory_models = {}};
  Stage stage = stage_for(round, change, round.schedule ? one_round : options.budget);
  CodeKnowledge knowledge(structure);
  knowledge.prepare(options, stage);
  run_stage_in_foreground(structure, options, stage,
                          is_the_build_that_failed(saved, structure) ? 3 : 0);
}

}  // namespace hindsight
