#include "workloads/compound_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>

namespace hindsight {
namespace {

class CompoundRules {
 public:
  using Held = std::bitset<snapshot_limit + 1>;  // by slot

  explicit CompoundRules(Orphans orphans) : orphans_(orphans) {}

  void keep(Steps& steps, Held& held) {
    std::size_t kept = 0;
    std::size_t first = 0;  // of the last call that is kept
    for (Step step : steps) {
      const std::size_t start = kept > 0 && step.continues(steps[first]) ? first : kept;
      if (!fits_batch(step, std::span(steps).subspan(start, kept - start)) ||
          !fits_snapshots(step, held))
        continue;
      first = start;
      steps[kept++] = step;
    }
    steps.resize(kept);
  }

  std::optional<std::string> reason;

 private:
  bool fits_batch(const Step& step, std::span<const Step> earlier) {
    const bool repeats =
        step.call() == OpKind::write_batch && std::ranges::count(earlier, step.key, &Step::key) > 0;
    if (!repeats && earlier.size() < batch_limit) return true;
    if (!reason) {
      reason = repeats ? fmt::format("has key {} twice in one batch", step.key)
                       : fmt::format("has a batch that is past the limit of {}", batch_limit);
    }
    return false;
  }

  bool fits_snapshots(Step& step, Held& held) {
    if (step.kind == OpKind::reopen) held.reset();
    if (step.snapshot == 0) return true;
    if (step.kind != OpKind::snapshot && !held[step.snapshot]) {
      if (!reason)
        reason = fmt::format("uses snapshot {}, which that thread does not hold", step.snapshot);
      if (orphans_ == Orphans::dropped) return false;
      step = {.kind = OpKind::snapshot,
              .then_maintains = step.then_maintains,
              .snapshot = step.snapshot};
    }
    held[step.snapshot] = step.kind != OpKind::release_snapshot;
    return true;
  }

  Orphans orphans_;
};

}  // namespace

std::optional<std::string> keep_compound_rules(Scenario& scenario, Orphans orphans) {
  CompoundRules rules(orphans);
  CompoundRules::Held by_first_thread;
  rules.keep(scenario.setup, by_first_thread);
  for (Steps& steps : scenario.threads) {
    CompoundRules::Held by_other;
    rules.keep(steps, &steps == scenario.threads.data() ? by_first_thread : by_other);
  }
  rules.keep(scenario.closing, by_first_thread);
  return rules.reason;
}

}  // namespace hindsight
