// How a check uses several cores, without naming a threading library.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace hindsight {

/// A way to run independent tasks, at most `width` at a time.
struct Spread {
  /// Takes the task's index, and a lane below `width` that no other running task has.
  using Task = std::function<void(std::size_t index, std::size_t lane)>;

  std::size_t width = 1;
  /// Runs tasks 0 to count - 1 and waits for them. If empty, they run in turn.
  std::function<void(std::size_t count, const Task& task)> run;

  /// Calls `task` on each stretch of `items`, and returns what it gave for each, in their order.
  template <class Item, class StretchTask>
  auto map_stretches(std::span<Item> items, const StretchTask& task) const {
    constexpr std::size_t length = std::size_t{1} << 14U;
    std::vector<decltype(task(items))> results((items.size() + length - 1) / length);
    const auto map_one = [&](std::size_t index, std::size_t /*lane*/) {
      const std::span<Item> rest = items.subspan(index * length);
      results[index] = task(rest.first(std::min(length, rest.size())));
    };
    if (run && results.size() > 1) {
      run(results.size(), map_one);
    } else {
      for (std::size_t index = 0; index < results.size(); ++index) map_one(index, 0);
    }
    return results;
  }
};

}  // namespace hindsight
