// How many keys the next script has. Sizes come in levels, each four times the last, which get
// fixed shares of the work. So a structure whose operations get slow as it grows still has many
// small scripts.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "workloads/long_script.hpp"

namespace hindsight {

class ScriptSizes {
 public:
  /// At most `most` keys, from the level that is furthest behind of those that start at no more
  /// than `affordable`.
  std::uint32_t draw(std::uint32_t most, std::uint64_t affordable, Random& random) {
    // About one script's work, so that new workers do not all start with the same level.
    constexpr std::uint64_t noise = 4'000'000;
    std::uint64_t least = ~std::uint64_t{0};
    for (std::size_t i = 0; i < levels_.size() && (i == 0 || levels_[i].keys <= affordable); ++i) {
      const std::uint64_t had = (levels_[i].work + random.below(noise)) / levels_[i].share;
      if (had < least) current_ = i;
      least = std::min(least, had);
      if (levels_[i].keys >= most) break;
    }
    const std::uint32_t keys = levels_[current_].keys;
    return std::min(random.between(keys, keys + keys / 2), most);
  }

  /// Charges the level that was last drawn.
  void note_work(std::uint64_t work) { levels_[current_].work += work; }

 private:
  struct Level {
    std::uint32_t keys;
    std::uint32_t share;
    std::uint64_t work = 0;
  };

  std::array<Level, 7> levels_{
      {{40, 2}, {160, 2}, {640, 4}, {2'560, 3}, {10'240, 2}, {40'960, 1}, {most_script_keys, 1}}};
  std::size_t current_ = 0;
};

}  // namespace hindsight
