// Seeded randomness that is the same with every compiler and standard library.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <iterator>
#include <span>
#include <utility>

namespace hindsight {

/// A few small numbers from one random word.
class Dice {
 public:
  explicit Dice(std::uint64_t bits) : bits_(bits) {}

  /// From 0 to bound - 1. The bias is below the product of the bounds so far, over 2^64.
  template <class Integer>
  Integer below(Integer bound) {
    __extension__ using Wide = unsigned __int128;
    const Wide product = Wide{bits_} * static_cast<std::uint64_t>(bound);
    bits_ = static_cast<std::uint64_t>(product);
    return static_cast<Integer>(product >> 64U);
  }

 private:
  std::uint64_t bits_;
};

/// SplitMix64, from "Fast Splittable Pseudorandom Number Generators". Draw in separate statements:
/// the order in which a call's arguments are evaluated differs between compilers.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  /// One of many independent streams of a seed.
  Random(std::uint64_t seed, std::uint64_t stream) : state_(mix(mix(seed + gamma) ^ stream)) {}

  std::uint64_t next() { return mix(state_ += gamma); }

  /// From 0 to bound - 1. The bias is below bound / 2^64.
  template <class Integer>
  Integer below(Integer bound) {
    return dice().below(bound);
  }
  Dice dice() { return Dice(next()); }

  /// Both ends included.
  template <class Integer>
  Integer between(Integer low, Integer high) {
    return low + below<Integer>(high - low + 1);
  }

  /// From 1 to `most`, with each power of two as likely as any other. It suits a length of which
  /// not even the scale is known.
  template <class Integer>
  Integer of_any_scale(Integer most) {
    const auto top = static_cast<std::uint64_t>(most);
    const std::uint64_t scale = std::uint64_t{1}
                                << below(static_cast<unsigned>(std::bit_width(top)));
    return static_cast<Integer>(between(scale, std::min(2 * scale - 1, top)));
  }

  template <class Items>
  auto& one_of(Items& items) {
    return items[below(std::size(items))];
  }

  bool one_in(std::uint64_t odds) { return below(odds) == 0; }

  /// For the less usual side of a choice: often enough to be tried soon, with most left to the
  /// other.
  bool sometimes() { return one_in(4); }

  template <class Item>
  void shuffle(std::span<Item> items) {
    for (std::size_t left = items.size(); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

 private:
  static constexpr std::uint64_t gamma = 0x9E3779B97F4A7C15U;

  static constexpr std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace hindsight
