#include "workloads/scenario.hpp"

#include <algorithm>

namespace hindsight {

std::size_t Scenario::size() const {
  std::size_t total = setup.size();
  for (const Steps& steps : threads) total += steps.size();
  return total;
}

void make_sequential(Scenario& scenario) {
  std::size_t longest = 0;
  for (const Steps& steps : scenario.threads) longest = std::max(longest, steps.size());
  Steps merged;
  for (std::size_t position = 0; position < longest; ++position) {
    for (const Steps& steps : scenario.threads) {
      if (position < steps.size()) merged.push_back(steps[position]);
    }
  }
  scenario.threads.resize(1);
  scenario.threads.front() = std::move(merged);
}

}  // namespace hindsight
