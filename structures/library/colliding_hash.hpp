#pragma once

#include <cstddef>
#include <hindsight/adapter.hpp>

namespace hindsight::structures {

/// Neighbouring keys share a whole hash in pairs, and multiples of a power of two share a bucket.
/// Only for tables that chain: one with fixed buckets would grow without end.
constexpr std::size_t colliding_hash(Key key) {
  return static_cast<std::size_t>(key) / 2 % 1024;
}

}  // namespace hindsight::structures
