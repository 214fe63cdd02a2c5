// For a library that reserves no key.
#pragma once

#include <hindsight/adapter.hpp>
#include <limits>

namespace hindsight::structures {

inline constexpr Limits any_key{.lowest_key = std::numeric_limits<Key>::min(),
                                .highest_key = std::numeric_limits<Key>::max()};

}  // namespace hindsight::structures
