#include "workloads/scenario.hpp"

#include <algorithm>

namespace hindsight {

std::size_t Scenario::size() const {
  std::size_t total = setup.size();
  for (const Steps& steps : threads) total += steps.size();
  return total;
}

std::set<std::int64_t> keys_used(const Scenario& scenario) {
  std::set<std::int64_t> keys;
  const auto add = [&](const Steps& steps) {
    for (const Step& step : steps) {
      if (structure_operation(step.kind).extent == Extent::key) keys.insert(step.key);
    }
  };
  add(scenario.setup);
  std::ranges::for_each(scenario.threads, add);
  add(scenario.closing);
  return keys;
}

Step reading_of(const Signature& read, std::int64_t key, std::int64_t value) {
  if (read.takes_range()) return {read.kind, key, key + 1};
  return {read.kind, read.takes_key() ? key : 0, read.takes_expect() ? value : 0,
          read.takes_value() ? value : 0};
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
