#include "workloads/scenario.hpp"

#include <algorithm>
#include <map>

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

bool drop_excess_additions(Scenario& scenario, std::uint32_t most) {
  const std::size_t calls = scenario.size() + scenario.closing.size();
  if (calls <= most) return false;
  std::size_t left = most;
  const auto keep_up_to = [&](Steps& steps, std::size_t share) {
    std::size_t seen = 0;
    std::erase_if(steps, [&](const Step& step) { return step.may_add() && ++seen > share; });
    left -= std::min(seen, share);
  };
  keep_up_to(scenario.setup, left);
  // From the thread that wants fewest, so that the others get what it leaves.
  std::multimap<std::ptrdiff_t, Steps*> by_need;
  for (Steps& steps : scenario.threads)
    by_need.emplace(std::ranges::count_if(steps, &Step::may_add), &steps);
  for (std::size_t waiting = by_need.size(); const auto& [need, steps] : by_need) {
    keep_up_to(*steps, (left + waiting - 1) / waiting);
    --waiting;
  }
  keep_up_to(scenario.closing, left);
  return scenario.size() + scenario.closing.size() < calls;
}

void merge_threads(Scenario& scenario) {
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
