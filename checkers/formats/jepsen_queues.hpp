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
///
/// A drain that is not :ok gives no empty answer. It has removed the values that it lists, and if
/// it is pending, it may have removed any others. A listed value that cannot have been its to
/// remove is either a fault or a drain that had no effect, so it leaves the draft in doubt.
class JepsenDrains {
 public:
  explicit JepsenDrains(Draft& draft) : draft_(draft) {}

  void note_invoked(std::size_t index) { drains_.push_back(index); }
  [[nodiscard]] bool has(std::size_t index) const;
  /// `time` is that of the completion that lists it.
  void note_listed(std::size_t index, Atom value, Time time) {
    listed_.push_back({index, value, time});
  }

  /// Call it once, after the last event.
  void finish();

 private:
  struct Listed {
    std::size_t drain;
    Atom value;
    Time time;
  };

  void add(const Operation& op);
  void add_removal(const Listed& listed);
  void add_removals_of_unfinished(const std::vector<Listed>& listed);
  void add_pending_removals();

  Draft& draft_;
  std::vector<std::size_t> drains_;  // ascending
  std::vector<Listed> listed_;
};

}  // namespace hindsight
