#include "workloads/scenario.hpp"

#include <algorithm>
#include <map>

namespace hindsight {

std::size_t Scenario::size() const {
  std::size_t total = setup.size();
  for (const Steps& steps : threads) total += steps.size();
  return total;
}

std::span<const Step> first_call(std::span<const Step> steps) {
  std::size_t length = 1;
  while (length < steps.size() && steps[length].continues(steps.front())) ++length;
  return steps.first(length);
}

std::size_t Scenario::calls() const {
  std::size_t total = 0;
  const auto count = [&](std::span<const Step> steps) {
    for (; !steps.empty(); steps = steps.subspan(first_call(steps).size())) ++total;
  };
  count(setup);
  std::ranges::for_each(threads, count);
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

Step reading_of(const Signature& read, std::int64_t key, std::int64_t value,
                const KeyRange& range) {
  if (read.takes_range()) return {read.kind, key, key < range.highest ? key + 1 : key};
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
  std::vector<std::span<const Step>> left(scenario.threads.begin(), scenario.threads.end());
  Steps merged;
  std::uint16_t batch = 0;
  while (std::erase_if(left, [](std::span<const Step> steps) { return steps.empty(); }),
         !left.empty()) {
    for (std::span<const Step>& steps : left) {
      const std::span<const Step> call = first_call(steps);
      if (call.front().batch != 0) batch = next_batch(batch);
      for (const Step& step : call) merged.emplace_back(step).batch = step.batch != 0 ? batch : 0;
      steps = steps.subspan(call.size());
    }
  }
  scenario.threads.resize(1);
  scenario.threads.front() = std::move(merged);
}

}  // namespace hindsight
