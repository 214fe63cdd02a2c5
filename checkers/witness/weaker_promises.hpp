// Which weaker promises a history that fails would keep.
#pragma once

#include <string>

#include "checkers/history/history.hpp"
#include "checkers/history/limits.hpp"

namespace hindsight {

/// A sentence, with no full stop, that names the fewest promises found and weakens each the least.
/// Empty if no weaker promises make the history legal, or if a limit leaves it open which do.
std::string name_weaker_promises(const History& history, const CheckLimits& limits);

}  // namespace hindsight
