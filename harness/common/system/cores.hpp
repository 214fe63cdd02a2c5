// The cores that this process may run on.
#pragma once

#include <cstdint>
#include <vector>

namespace hindsight {

std::uint32_t available_cores();

/// The numbers of at most `count` of them, beginning with this thread's own so that processes that
/// choose at the same time tend to part. Empty if the system does not say.
std::vector<std::uint32_t> choose_cores(std::uint32_t count);

/// Confines this thread, and those that it starts, to these cores. With none, it does nothing.
void confine_to(const std::vector<std::uint32_t>& cores);

/// Likewise, to `count` cores of its own choice.
void confine_to_cores(std::uint32_t count);

}  // namespace hindsight
