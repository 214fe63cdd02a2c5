// How a check uses several cores, without naming a threading library.
#pragma once

#include <cstddef>
#include <functional>

namespace hindsight {

/// A way to run independent tasks, at most `width` at a time.
struct Spread {
  /// Takes the task's index, and a lane below `width` that no other running task has.
  using Task = std::function<void(std::size_t index, std::size_t lane)>;

  std::size_t width = 1;
  /// Runs tasks 0 to count - 1 and waits for them. If empty, they run in turn.
  std::function<void(std::size_t count, const Task& task)> run;
};

}  // namespace hindsight
