// The one way from a round that ended badly to its report: confirm, shrink, explain and advise.
#pragma once

#include <variant>

#include "harness/supervisor/runs/run_context.hpp"
#include "harness/supervisor/runs/slow_teardown.hpp"

namespace hindsight {

struct Suspect {
  StageResult ended;  ///< As Outcome::failed or Outcome::slow_teardown.
  /// It came of a controlled search, and so from a worker that had run other rounds.
  bool needs_confirming = false;
  bool can_control = false;  ///< Whether controlled schedulers can run the structure.
  /// Of the budget and one hang timeout. Only a failure that timed out must keep within it.
  Duration time_left = Budget::endless;
  /// Whether a confirmed round's fault has been reported already. It may be empty.
  std::function<bool(const SavedRound&)> is_known;
};

/// The fault is known, or a slow teardown did not fail when it was given the time.
struct NothingNew {};
/// Only a round that started from a checkpoint fails.
struct CheckpointAtFault {};
/// The failure may be our own doing. The search can go on, but it can no longer pass.
struct Unconfirmed {
  SavedRound round;
  std::string why;  ///< It follows "a failure that".
};
/// The check itself cannot be trusted, so the search is over.
struct BrokenCheck {
  RunVerdict verdict = RunVerdict::unknown;
  std::string message;
};

using Conclusion =
    std::variant<NothingNew, Finding, TeardownLimit, CheckpointAtFault, Unconfirmed, BrokenCheck>;

/// A finding is saved as soon as it is confirmed, and again once it is shrunk.
Conclusion investigate(Suspect suspect, const RunContext& context);

}  // namespace hindsight
