#include "workloads/contents.hpp"

#include <algorithm>

namespace hindsight {

void Contents::apply(const Step& step, const Capabilities& can) {
  const Signature& operation = structure_operation(step.kind);
  if (operation.extent == Extent::none) {
    if (can.model->is_collection()) values_.apply(step, can);
    return;
  }
  if (!operation.writes()) return;
  sorted_keys_.clear();
  if (operation.is_multikey()) {
    if (operation.result != ResultType::least_key || held_.empty()) return held_.clear();
    held_.erase(std::ranges::min_element(held_, {}, [](const auto& entry) { return entry.first; }));
    return;
  }
  const Held* const held = find(step.key);
  bool writes = false;
  switch (operation.effect) {
    case Effect::reads: break;
    case Effect::removes:
      if (!operation.takes_expect() || (held != nullptr && held->value == step.expect))
        held_.erase(step.key);
      break;
    case Effect::adds:
      writes = held == nullptr || (!operation.is_conditional && held->version <= step.version);
      break;
    case Effect::updates: writes = held != nullptr && held->value == step.expect; break;
  }
  if (writes) held_[step.key] = {step.value, step.version};
}

std::span<const std::int64_t> Contents::keys_between(std::int64_t first, std::int64_t last) const {
  if (sorted_keys_.empty()) {
    for (const auto& [key, held] : held_) sorted_keys_.push_back(key);
    std::ranges::sort(sorted_keys_);
  }
  const auto begin = std::ranges::lower_bound(sorted_keys_, first);
  return {begin, std::upper_bound(begin, sorted_keys_.end(), last)};
}

}  // namespace hindsight
