// The settings that the structures read. The defaults are tiny, so that a few dozen operations
// split, flush and compact.
#pragma once

#include <cstddef>
#include <hindsight/adapter.hpp>

namespace hindsight::structures {

inline constexpr std::size_t most_levels = 8;

/// `--set capacity=N`: how many entries fill a node. `least` is the fewest that can work.
inline std::size_t read_capacity(const Config& config, int least) {
  return static_cast<std::size_t>(config.integer("capacity", 2, least, 1024));
}

/// `--set levels=N`: how many lists a skip list has.
inline std::size_t read_levels(const Config& config) {
  return static_cast<std::size_t>(config.integer("levels", 4, 1, most_levels));
}

}  // namespace hindsight::structures
