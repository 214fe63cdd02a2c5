#include "harness/supervisor/shrinking/confirmation.hpp"

#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {

Confirmation confirm(const SavedRound& failed, const RunOptions& options, const StageRunner& run) {
  for (int attempt = 0; attempt < confirmation_attempts; ++attempt) {
    StageResult again = run(options, following(failed));
    if (again.diagnosis.outcome == Outcome::finished && !interrupted()) continue;
    if (again.diagnosis.outcome != Outcome::failed) break;
    const bool exact = attempt == 0 && again.round->schedule == failed.schedule;
    again.round->origin = failed.origin;
    return {std::move(again.round), exact};
  }
  return {};
}

}  // namespace hindsight
