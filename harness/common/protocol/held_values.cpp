#include "harness/common/protocol/held_values.hpp"

#include <algorithm>

namespace hindsight {

void HeldValues::forget() {
  if (applied_ > 0) *this = {};
}

void HeldValues::apply(const Record& record, const Capabilities& can) {
  const Signature* operation = can.model->find(record.step.kind);
  if (operation == nullptr || operation->extent != Extent::none) return;
  if (!record.answer && can.with_results.has(operation->kind) && !operation->waits) return;
  const std::int64_t value = record.step.value;
  if (operation->effect == Effect::adds) {
    const std::int64_t priority = can.model->discipline == Discipline::least ? value : 0;
    places_.emplace(value, values_.emplace(std::pair(priority, applied_), value).first);
  } else if (const auto place = places_.find(value); place != places_.end()) {
    values_.erase(place->second);
    places_.erase(place);
  }
}

void HeldValues::start(History& history, std::span<const Record> setup, const Capabilities& can) {
  if (setup.size() < applied_) forget();
  for (; applied_ < setup.size(); ++applied_) apply(setup[applied_], can);
  // Each operation takes at most one value from one end, and one more keeps it from seeming empty.
  const std::size_t reach = history.operations.size() + 1;
  const std::size_t skipped = values_.size() - std::min(values_.size(), 2 * reach);
  auto next = values_.begin();
  for (std::size_t i = 0; i < values_.size() - skipped; ++i, ++next) {
    if (i == reach && skipped > 0)
      next = std::prev(values_.end(), static_cast<std::ptrdiff_t>(reach));
    history.initial.push_back({.value = history.atoms.integer(next->second)});
  }
  if (can.promises.capacity > skipped)
    history.promises.capacity = can.promises.capacity - static_cast<std::uint32_t>(skipped);
}

}  // namespace hindsight
