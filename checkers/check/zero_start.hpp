// Many tests set their registers to 0 before they begin, and their histories do not say so.
#pragma once

#include <optional>

#include "checkers/check/checker.hpp"

namespace hindsight {

/// Checks a register, or a map of them, as if each started with 0. Gives nothing if no result could
/// depend on that. `history` must have no initial state, and is left as it was.
std::optional<CheckResult> check_from_zero(History& history, const Spread& spread,
                                           const CheckLimits& limits);

}  // namespace hindsight
