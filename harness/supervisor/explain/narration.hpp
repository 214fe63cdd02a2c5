// Puts a failure's trace into words.
#pragma once

#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

/// Calls that no other thread interrupted become one row, and spins and long runs are folded.
/// Empty if the round has no trace.
Explanation narrate(const SavedRound& round);

}  // namespace hindsight
