// Puts a failure's trace into words.
#pragma once

#include "harness/supervisor/explain/pauses.hpp"

namespace hindsight {

struct NarrationRequest {
  const Operation* impossible = nullptr;  ///< Of a violation. It is in the round's history.
  ScheduleTrial fails;                    ///< If it is empty, no cause is sought.
  /// With `brief`, every step is kept as well only if there are few.
  TraceDetail detail = TraceDetail::brief;
};

/// Gives the round its explanation, and the locks in its message the names that they have there.
/// Does nothing if the round has no trace.
void narrate(SavedRound& round, const NarrationRequest& request);

}  // namespace hindsight
