// Operations that overlap where a file says or implies that they do not.
#pragma once

#include "checkers/base/spread.hpp"
#include "checkers/formats/diagnostics.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// Fails at an operation that overlaps another, though one of them is promised to run alone.
void require_alone_as_promised(const History& history, const Diagnostics& diagnostics);

/// Warns if two operations of one thread overlap. It needs a pointer's room for each operation.
void warn_of_overlap_within_threads(const History& history, const Spread& spread,
                                    Diagnostics& diagnostics);

}  // namespace hindsight
