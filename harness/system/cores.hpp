// The cores that this process may run on.
#pragma once

#include <cstdint>

namespace hindsight {

std::uint32_t available_cores();

/// Confines this thread, and those that it starts, to `count` cores, beginning with its own so that
/// processes confined at the same time tend to part.
void confine_to_cores(std::uint32_t count);

}  // namespace hindsight
