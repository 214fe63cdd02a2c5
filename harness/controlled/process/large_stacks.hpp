// Stacks for the threads that need more than their task's space has.
#pragma once

#include <cstddef>
#include <vector>

#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// They are laid out in the order in which a round asks for them, so the same round gets the same
/// addresses in every process. Call it uncontrolled.
class LargeStacks {
 public:
  /// The first `kept` stay taken.
  void start_round(std::size_t kept) { taken_ = kept; }
  [[nodiscard]] std::size_t taken() const { return taken_; }

  Range take(std::size_t size);

 private:
  std::vector<Range> mapped_;  // in order of address; most rounds ask for the same again
  std::size_t taken_ = 0;
};

}  // namespace hindsight
