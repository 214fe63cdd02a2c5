// Spreads keys over cores with TBB. A library of its own, so that workers need not link TBB.
#pragma once

#include <cstddef>

#include "checkers/check/checker.hpp"

namespace hindsight {

/// Uses at most `cores` cores, and no more than this process may run on.
Spread spread_over_cores(std::size_t cores);

}  // namespace hindsight
