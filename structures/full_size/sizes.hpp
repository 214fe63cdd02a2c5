// These structures have the sizes of containers in production, so their rare paths lie hundreds or
// thousands of operations deep.
#pragma once

#include <cstddef>
#include <hindsight/adapter.hpp>

namespace hindsight::structures {

/// `real`, or `tiny` under `--set tiny=1`, which brings the rare paths within a dozen operations.
inline std::size_t read_size(const Config& config, std::size_t real, std::size_t tiny) {
  return config.integer("tiny", 0, 0, 1) == 1 ? tiny : real;
}

}  // namespace hindsight::structures
