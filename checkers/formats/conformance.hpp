// From operations as they were written to operations that fit a model.
#pragma once

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"

namespace hindsight {

/// Drops the void operations, and makes each other fit its signature in the history's model, or
/// fails at its line. This is where `find` becomes `contains`, and 0 and 1 become Booleans.
/// Unless `booleans_are_values`, a read that returned true or false is a test of presence.
void conform(Draft& draft, bool booleans_are_values, Diagnostics& diagnostics);

/// Fails at an operation that overlaps another, though one of them is promised to run alone.
void require_alone_as_promised(const History& history, const Diagnostics& diagnostics);

/// Warns if two operations of one thread overlap. It needs a pointer's room for each operation.
void warn_of_overlap_within_threads(const History& history, Diagnostics& diagnostics);

}  // namespace hindsight
