// A set of words that may claim to hold more than it does, and is quick to ask.
#pragma once

#include <bitset>
#include <cstdint>

#include "harness/controlled/memory_model/word_map.hpp"

namespace hindsight {

class WordFilter {
 public:
  void clear() { bits_.reset(); }
  void add(std::uintptr_t address) { bits_[bit_of(address)] = true; }

  /// The range must be no longer than a word.
  [[nodiscard]] bool may_overlap(Range range) const {
    return bits_[bit_of(range.start)] || bits_[bit_of(range.end() - 1)];
  }

 private:
  static constexpr std::size_t bit_count = 8192;

  static std::size_t bit_of(std::uintptr_t address) { return address / word_size % bit_count; }

  std::bitset<bit_count> bits_;
};

}  // namespace hindsight
