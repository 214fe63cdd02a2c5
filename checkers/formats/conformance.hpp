// From operations as they were written to operations that fit a model.
#pragma once

#include <cstdint>
#include <limits>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/history.hpp"

namespace hindsight {

/// Marks, until `conform` has run, an operation that gave no version.
inline constexpr std::int64_t no_version = std::numeric_limits<std::int64_t>::min();

/// The simplest model that has what the operations use.
ModelKind infer_model(const History& history, bool may_be_a_register);

/// For an inferred model: warns if another would fit too, and could give another verdict.
void warn_of_doubtful_model(const History& history, Diagnostics& diagnostics);

/// Makes each operation fit its signature in `history.model`, or fails at its line. This is where
/// `find` becomes `contains`, and 0 and 1 become Booleans.
void conform(History& history, Diagnostics& diagnostics);

/// Warns of a history that is legal, but that says less than its author probably meant.
void warn_of_weaknesses(const History& history, Diagnostics& diagnostics);

}  // namespace hindsight
