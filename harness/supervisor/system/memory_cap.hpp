// The cap that `ulimit -v` or `ulimit -d` puts on this process.
#pragma once

#include <cstddef>
#include <optional>

namespace hindsight {

/// How many more bytes the process may map. Empty if it has no cap.
std::optional<std::size_t> room_under_memory_cap();

}  // namespace hindsight
