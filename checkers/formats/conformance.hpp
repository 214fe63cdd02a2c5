// From operations as they were written to operations that fit a model.
#pragma once

#include "checkers/base/spread.hpp"
#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"
#include "checkers/history/dropped_calls.hpp"

namespace hindsight {

/// Drops the void operations, and makes each other fit its signature in the history's model, or
/// fails at its line. This is where `find` becomes `contains`, and 0 and 1 become Booleans.
/// Unless `booleans_are_values`, a read that returned true or false is a test of presence.
DroppedCalls conform(Draft& draft, bool booleans_are_values, const Spread& spread,
                     Diagnostics& diagnostics);

}  // namespace hindsight
