#pragma once

#include <cstddef>
#include <cstdint>
#include <hindsight/adapter.hpp>

namespace hindsight::structures {

/// Where a key belongs among `places`, which is a power of two. The key is mixed first, so that
/// runs and strides of keys collide as random ones do. Halving `places` drops the result's top bit.
inline std::size_t home_of(Key key, std::size_t places) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  auto bits = static_cast<std::uint64_t>(key);
  for (int round = 0; round < 2; ++round) {
    bits *= golden_ratio;
    bits ^= bits >> 32;
  }
  return bits & (places - 1);
}

}  // namespace hindsight::structures
