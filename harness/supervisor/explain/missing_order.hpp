// Why two accesses that raced were not ordered.
#pragma once

#include <string>

#include "harness/supervisor/findings/trace.hpp"

namespace hindsight {

/// Names the atomic operations, with their memory orders, through which the second thread heard
/// from the first, or says that there were none. `trace` must have the race's two reported
/// accesses. Not yet printable.
std::string explain_missing_order(const Trace& trace, std::size_t clients);

/// The `--suppress` option that would cover the race, as a shell must be given it, or nothing if
/// neither access has a place. Printable.
std::string suppression_for(const Trace& trace);

}  // namespace hindsight
