#include "checkers/multikey/whole_map.hpp"

#include <algorithm>

namespace hindsight {

WholeMap::WholeMap(const History& history, Projection& projection)
    : history_(history), effects_(history.operations.size()) {
  Values start;
  for (std::size_t key = 0; key < projection.size(); ++key) {
    const KeyHistory parts = projection.history_of(key);
    start.push_back(starting_value(parts.initial));
    parts.for_each([&](std::uint32_t number, const Operation& op) {
      const Part part = projection.parts()[number];
      if (part.role != Part::Role::guess)
        effects_[projection.instant_of(part.origin)].push_back({key, guarded_write(op)});
    });
    bytes_ += 2 * parts.size() * sizeof(KeyEffect);
  }
  initial = number_of(std::move(start));
  for (const Operation& op : history.operations) {
    intervals.push_back({op.call, op.ret, static_cast<std::uint32_t>(intervals.size()), op.pending,
                         only_observes(*history.model, op)});
  }
}

State WholeMap::number_of(Values values) {
  constexpr std::size_t bytes_per_entry = 128;
  const auto [entry, is_new] = numbers_.emplace(std::move(values), states_.size());
  if (!is_new) return entry->second;
  states_.push_back(&entry->first);
  bytes_ += bytes_per_entry + entry->first.size() * sizeof(Atom);
  return entry->second;
}

State WholeMap::step(State state, std::uint32_t number, Time /*now*/) {
  const Operation& op = history_.operations[number];
  const ResultType result = history_.model->signature(op.kind).result;
  const Values& before = *states_[state];
  const auto is_present = [](Atom value) { return value != Atom::null; };
  if (result == ResultType::count)
    return Atom{std::ranges::count_if(before, is_present)} == op.result ? state : illegal;

  Values after;
  const auto write = [&](std::size_t key, Atom value) {
    if (after.empty()) after = before;
    after[key] = value;
  };
  if (result == ResultType::least_key && op.pending) {
    const auto least = std::ranges::find_if(before, is_present);
    if (least != before.end()) write(static_cast<std::size_t>(least - before.begin()), Atom::null);
  }
  for (const auto& [key, effect] : effects_[number]) {
    if (!passes(effect.guard, before[key] == effect.operand)) {
      if (!effect.lenient || (effect.confirms && before[key] != effect.writes)) return illegal;
    } else if (effect.writes != Atom::missing) {
      write(key, effect.writes);
    }
  }
  return after.empty() ? state : number_of(std::move(after));
}

}  // namespace hindsight
