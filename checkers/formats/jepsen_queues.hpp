// Jepsen's queue histories: `:enqueue` has its value when it is invoked, and `:dequeue` when it
// completes. A `:drain` dequeues until the queue is empty, and lists what it got.
#pragma once

#include <string_view>
#include <vector>

#include "checkers/formats/draft.hpp"

namespace hindsight {

inline constexpr std::string_view drain_word = "drain";

/// Stands a removal for each value of a drain, and the drain itself for the empty answer after
/// them. Their order within the drain is not checked.
class JepsenDrains {
 public:
  explicit JepsenDrains(Draft& draft) : draft_(draft) {}

  void note_invoked(std::size_t index) { drains_.push_back(index); }
  [[nodiscard]] bool has(std::size_t index) const;
  void note_drained(std::size_t index, Atom value) { drained_.emplace_back(index, value); }

  /// Call it once, after the last event.
  void finish();

 private:
  Draft& draft_;
  std::vector<std::size_t> drains_;  // ascending
  std::vector<std::pair<std::size_t, Atom>> drained_;
};

}  // namespace hindsight
