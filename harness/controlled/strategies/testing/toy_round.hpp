// A round with no program behind it, for the strategies' tests.
#pragma once

#include <string>
#include <vector>

#include "harness/controlled/strategies/strategy.hpp"

namespace hindsight::testing {

using ToyThread = std::vector<Event>;

/// Returns the number of the thread that took each step, as a digit.
inline std::string run_toy_round(Strategy& strategy, const std::vector<ToyThread>& threads) {
  std::vector<TaskId> runnable;
  std::vector<const Event*> pending;
  for (const ToyThread& thread : threads) {
    runnable.push_back(static_cast<TaskId>(runnable.size()));
    pending.push_back(&thread.front());
  }
  std::string order;
  std::vector<std::size_t> done(threads.size());
  for (TaskId current = no_task; !runnable.empty();) {
    const std::size_t visits = current != no_task ? done[current] + 1 : 0;
    current = strategy.choose(
        {runnable, current, false, order.size(), pending.data(), true, visits, visits});
    order += static_cast<char>('0' + current);
    if (++done.at(current) < threads[current].size()) {
      pending[current] = &threads[current][done[current]];
    } else {
      std::erase(runnable, current);
      current = no_task;
    }
  }
  return order;
}

}  // namespace hindsight::testing
