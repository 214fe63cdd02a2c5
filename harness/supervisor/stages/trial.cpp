#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {
namespace {

RoundConfig config_of(const SavedRound& round) {
  return round.schedule ? round.schedule->config : RoundConfig{};
}

}  // namespace

Stage stage_for(const SavedRound& round, const Change& change, Budget budget) {
  const bool follows = change.scheduler == nullptr && round.schedule;
  const RoundOrigin& origin = round.origin.value();
  const Schedule* schedule = change.schedule;
  if (follows && schedule == nullptr) schedule = &*round.schedule;
  const SchedulerKind* as_found = follows ? schedulers::stored : origin.real_thread_scheduler();
  return {
      .scheduler = change.scheduler != nullptr ? change.scheduler : as_found,
      .budget = budget,
      .repeats =
          Repetition{
              .scenario = change.scenario != nullptr ? change.scenario : &round.scenario.value(),
              .instance_seed = origin.instance_seed + change.variant,
              .schedule = follows ? *schedule : Schedule{change.config.value_or(config_of(round))},
              .stronger_orders = change.stronger_orders,
              .is_traced = follows && change.is_traced,
              .fills_heap = change.fills_heap},
      .first_scenario = (change.search << 20U) + change.variant,
      .depth = change.depth,
      .abandon_when_due = !change.waits_for_hang,
      .memory_models = change.memory_models};
}

Stage repeating(const SavedRound& round) {
  const RoundConfig found = config_of(round);
  const bool seeks_wrong_result = !round.failure || round.failure->kind == FailureKind::violation;
  return stage_for(round,
                   {.scheduler = schedulers::native,
                    .config = RoundConfig{.reuse_memory = found.by_place && found.reuse_memory,
                                          .by_place = found.by_place,
                                          .spurious_wakeups = found.spurious_wakeups,
                                          .skips_teardown = found.skips_teardown,
                                          .fair_setup = found.fair_setup},
                    .memory_models = {},
                    .depth = {.may_skip_teardown = seeks_wrong_result},
                    .waits_for_hang = true},
                   {});
}

Trial Trials::trial(const SavedRound& round, const Change& change, Budget budget) const {
  const Stage stage = stage_for(round, change, budget);
  Trial last;
  for (int attempt = 1; attempt <= change.attempts; ++attempt) {
    if (budget.is_spent() || is_interrupted()) break;
    last = {run(options, stage), Trial::Result::unsure, attempt};
    if (!last.found_nothing()) break;
  }
  if (last.round && change.keeps_origin) {
    last.round->origin = round.origin;
    last.round->origin->instance_seed = stage.repeats->instance_seed;
  }
  const bool is_whole = last.totals.rounds >= budget.rounds && last.totals.undecided == 0 &&
                        last.time < budget.time && !last.waited_in_vain && !is_interrupted();
  if (last.found_nothing() && is_whole) last.result = Trial::Result::passes;
  if (last.diagnosis.outcome == Outcome::failed) last.result = Trial::Result::fails;
  return last;
}

Trials Trials::hurried() const {
  Trials copy = *this;
  copy.options.hang_timeout =
      std::min<Duration>(options.hang_timeout, std::chrono::milliseconds(250));
  return copy;
}

}  // namespace hindsight
