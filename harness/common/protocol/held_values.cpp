#include "harness/common/protocol/held_values.hpp"

#include <algorithm>
#include <unordered_set>

namespace hindsight {

void HeldValues::forget() {
  if (applied_ > 0) *this = {};
}

void HeldValues::apply(const Record& record, const Capabilities& can) {
  const Signature* operation = can.model->find(record.step.kind);
  if (operation == nullptr || operation->extent != Extent::none) return;
  if (!record.answer && can.with_results.has(record.step.call()) && !operation->waits) return;
  const std::int64_t value = record.step.value;
  if (operation->effect == Effect::adds) {
    const std::int64_t priority = can.model->discipline == Discipline::least ? value : 0;
    places_.emplace(value, values_.emplace(std::pair(priority, applied_), value).first);
  } else if (const auto place = places_.find(value); place != places_.end()) {
    values_.erase(place->second);
    places_.erase(place);
  }
}

/// Under any order, a call can reach a value that is at neither end.
void HeldValues::add_values_removed(History& history) const {
  std::unordered_set<Atom> added;
  for (const Entry& entry : history.initial) added.insert(entry.value);
  const auto add = [&](Atom value) {
    const std::optional<std::int64_t> number = history.atoms.as_integer(value);
    if (number && places_.contains(*number) && added.insert(value).second)
      history.initial.push_back({.value = value});
  };
  for (const Operation& op : history.operations) {
    if (op.pending || history.model->signature(op.kind).effect != Effect::removes) continue;
    if (op.kind != OpKind::pop_many) {
      add(op.result);
    } else {
      for (const ListedEntry& item : history.lists[op.result]) add(item.key);
    }
  }
}

void HeldValues::start(History& history, std::size_t steps, std::span<const Record> setup,
                       const Capabilities& can) {
  if (setup.size() < applied_) forget();
  for (; applied_ < setup.size(); ++applied_) apply(setup[applied_], can);
  // Each step takes at most one value from one end, and one more keeps it from seeming empty.
  const std::size_t reach = steps + 1;
  const std::size_t ends = std::min(values_.size(), 2 * reach);
  auto next = values_.begin();
  for (std::size_t i = 0; i < ends; ++i, ++next) {
    if (i == reach && ends < values_.size())
      next = std::prev(values_.end(), static_cast<std::ptrdiff_t>(reach));
    history.initial.push_back({.value = history.atoms.integer(next->second)});
  }
  if (can.promises.any_order) add_values_removed(history);
  const std::size_t skipped = values_.size() - history.initial.size();
  if (can.promises.capacity > skipped)
    history.promises.capacity = can.promises.capacity - static_cast<std::uint32_t>(skipped);
}

}  // namespace hindsight
