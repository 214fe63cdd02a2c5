#include "workloads/map_calls.hpp"

#include <algorithm>

#include "workloads/keys.hpp"

namespace hindsight {

std::vector<std::size_t> draw_near_keys(const Aim& aim, Random& random) {
  const std::size_t others = random.of_any_scale(longest_drawn_batch - 1);
  const std::size_t reach = std::max(aim.reach, others);
  const std::size_t first = aim.index - std::min(aim.index, reach);
  const std::size_t last = std::min(aim.keys.size() - 1, aim.index + reach);
  std::vector<std::size_t> near{aim.index};
  for (std::size_t draw = 0; draw < others; ++draw) {
    const std::size_t key = random.between(first, last);
    if (std::ranges::count(near, key) == 0) near.push_back(key);
  }
  random.shuffle(std::span(near));
  return near;
}

OpKind draw_element(const Signature& batch, Random& random) {
  if (!batch.writes()) return OpKind::get;
  return random.sometimes() ? OpKind::erase : OpKind::put;
}

void add_map_call(const Signature& operation, const Aim& aim, StepMaker& maker, Random& random,
                  Steps& steps) {
  const auto& [keys, index, reach, held, snapshot] = aim;
  if (operation.is_batch()) {
    const std::uint16_t batch = maker.new_batch();
    for (const std::size_t key : draw_near_keys(aim, random))
      steps.emplace_back(maker.make(draw_element(operation, random), keys[key])).batch = batch;
    return;
  }
  if (operation.extent == Extent::key || !operation.takes_key()) {
    const bool is_wrong = operation.takes_expect() && random.one_in(2);
    steps.push_back(maker.make(operation.kind, keys[index], is_wrong ? 0 : held));
  } else {
    const KeyRange& range = maker.can().keys;
    const std::size_t first = index - random.below(std::min(index, reach) + 1);
    Step& step = steps.emplace_back(Step{operation.kind, draw_bound(keys, first, range, random)});
    const std::size_t end = index + 1 + random.below(std::min(keys.size() - 1 - index, reach) + 1);
    if (operation.takes_range()) step.expect = draw_bound(keys, end, range, random);
  }
  if (operation.uses_snapshot()) steps.back().snapshot = snapshot;
}

}  // namespace hindsight
