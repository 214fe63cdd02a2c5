// Sets of keys, as edgesets, insets and node ranges need them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <hindsight/adapter.hpp>
#include <limits>
#include <optional>

namespace hindsight::structures {

inline constexpr Key lowest_key = std::numeric_limits<Key>::min();
inline constexpr Key highest_key = std::numeric_limits<Key>::max();

/// The keys from `low` to `high`, both included, whose lowest bits are `bits`. By default, all
/// keys.
struct Keys {
  Key low = lowest_key;
  Key high = highest_key;
  std::uint64_t mask = 0;  ///< One less than a power of two.
  std::uint64_t bits = 0;

  static Keys all() { return {}; }
  static Keys none() { return {highest_key, lowest_key}; }
  static Keys from(Key key) { return {key, highest_key}; }
  static Keys above(Key key) { return key == highest_key ? none() : from(key + 1); }
  static Keys below(Key key) { return key == lowest_key ? none() : Keys{lowest_key, key - 1}; }
  /// `modulus` is a power of two.
  static Keys congruent(std::uint64_t remainder, std::uint64_t modulus) {
    return {.mask = modulus - 1, .bits = remainder};
  }

  [[nodiscard]] bool contains(Key key) const {
    return low <= key && key <= high && (static_cast<std::uint64_t>(key) & mask) == bits;
  }

  [[nodiscard]] std::optional<Key> first() const {
    const auto start = static_cast<std::uint64_t>(low);
    const std::uint64_t gap = (bits - start) & mask;
    if (low > high || gap > static_cast<std::uint64_t>(high) - start) return std::nullopt;
    return static_cast<Key>(start + gap);
  }

  [[nodiscard]] bool empty() const { return !first(); }

  friend Keys operator&(const Keys& a, const Keys& b) {
    if (((a.bits ^ b.bits) & a.mask & b.mask) != 0) return none();
    return {std::max(a.low, b.low), std::min(a.high, b.high), a.mask | b.mask, a.bits | b.bits};
  }

  friend bool operator==(const Keys&, const Keys&) = default;
};

}  // namespace hindsight::structures
