#include "harness/supervisor/stages/thread_turnover.hpp"

namespace hindsight {

StageResult allowing_for_thread_turnover(const Stage& stage,
                                         const std::function<StageResult(const Stage&)>& run) {
  constexpr Duration longest_probe = std::chrono::seconds(5);
  const auto failed_late = [](const StageResult& result) {
    const Outcome outcome = result.diagnosis.outcome;
    return (outcome == Outcome::failed || outcome == Outcome::own_fault) &&
           result.threads_ended > 0;
  };
  StageResult first = run(stage);
  if (!failed_late(first)) return first;

  Stage variant = stage;
  variant.thread_life = ThreadLife::one_round_in_turn;
  variant.budget = {longest_probe, 2 * first.totals.rounds + 2};
  const StageResult in_turn = run(variant);
  if (!failed_late(in_turn)) return first;

  variant.thread_life = ThreadLife::whole_process;
  variant.budget = stage.budget;
  StageResult kept = run(variant);
  if (kept.diagnosis.outcome != Outcome::finished) return kept;
  // It shows nothing unless it got past the round at which the other failed.
  kept.kept_threads = kept.totals.rounds >= std::min(in_turn.totals.rounds, stage.budget.rounds);
  return kept.kept_threads ? kept : first;
}

}  // namespace hindsight
