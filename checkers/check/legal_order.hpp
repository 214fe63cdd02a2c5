// The evidence for a pass: an order of the operations that keeps their times and their results.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "checkers/history/history.hpp"
#include "checkers/history/limits.hpp"

namespace hindsight {

/// Such an operation need not have an instant, so the history then has no order.
bool has_weak_operation(const History& history);

/// One linearization, as indices into `history.operations`: every finished operation, and the
/// pending ones that take effect. Empty if there is none, or if a limit is reached first.
std::optional<std::vector<std::size_t>> find_legal_order(const History& history,
                                                         const CheckLimits& limits = {});

}  // namespace hindsight
