// The order in which a node's upper levels are linked and marked: `permute` in figure 8.3 of
// Patel's dissertation. Any order is correct.
#pragma once

#include <array>
#include <cstddef>
#include <numeric>
#include <utility>

#include "common/dice.hpp"
#include "common/settings.hpp"

namespace hindsight::structures {

/// The levels from 1 to height - 1, at first ascending.
class UpperLevels {
 public:
  explicit UpperLevels(std::size_t height) : count_(height - 1) {
    std::iota(levels_.begin(), levels_.end(), 1);
  }

  std::size_t* begin() { return levels_.data(); }
  std::size_t* end() { return levels_.data() + count_; }

 private:
  std::array<std::size_t, most_levels> levels_{};
  std::size_t count_;
};

/// Links upwards and marks downwards.
struct Ordered {
  static UpperLevels for_linking(std::size_t height, Dice& /*dice*/) { return UpperLevels(height); }

  static UpperLevels for_marking(std::size_t height, Dice& /*dice*/) {
    UpperLevels levels(height);
    for (std::size_t& level : levels) level = height - level;
    return levels;
  }
};

/// A fresh random order each time.
struct Shuffled {
  static UpperLevels for_linking(std::size_t height, Dice& dice) {
    UpperLevels levels(height);
    for (std::size_t left = height - 1; left > 1; --left) {
      std::swap(levels.begin()[left - 1], levels.begin()[dice.roll() % left]);
    }
    return levels;
  }

  static UpperLevels for_marking(std::size_t height, Dice& dice) {
    return for_linking(height, dice);
  }
};

}  // namespace hindsight::structures
