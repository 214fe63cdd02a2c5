#include "checkers/multikey/key_states.hpp"

#include <algorithm>
#include <tuple>

namespace hindsight {
namespace {

/// A state comes before any that it covers.
constexpr auto comes_before = [](const KeyState& a, const KeyState& b) {
  return std::tie(a.value, a.written, b.credit) < std::tie(b.value, b.written, a.credit);
};

bool is_covered(const KeyState& state, std::span<const KeyState> states) {
  auto next = std::ranges::upper_bound(states, state, comes_before);
  while (next != states.begin() && (--next)->value == state.value &&
         next->written == state.written) {
    if (next->covers(state)) return true;
  }
  return false;
}

bool is_awaiting(const KeyAccess& access) {
  return access.guard == Guard::equals && access.operand > blank_value && !access.pending;
}

}  // namespace

bool covers(const KeyStates& states, const KeyStates& others) {
  return std::ranges::all_of(others,
                             [&](const KeyState& other) { return is_covered(other, states); });
}

void tidy(KeyStates& states) {
  if (states.size() < 2) return;
  std::ranges::sort(states, comes_before);
  std::size_t kept = 0;
  for (const KeyState& state : states) {
    if (!is_covered(state, std::span(states).first(kept))) states[kept++] = state;
  }
  states.resize(kept);
}

void KeyRules::clear() {
  keys_.clear();
  values_.assign(blank_value + 1, {});
  steps_ = 0;
}

ValueNumber KeyRules::number_of(Atom value) {
  if (value == Atom::null) return no_value;
  const ValueNumber number = first_value_ + numbers_.add(value);
  if (number == values_.size()) values_.emplace_back();
  return number;
}

std::uint32_t KeyRules::add_key(Atom initial) {
  numbers_.reset();
  first_value_ = static_cast<ValueNumber>(values_.size());
  keys_.push_back({number_of(initial)});
  ++values_[keys_.back().initial].sources;
  return static_cast<std::uint32_t>(keys_.size() - 1);
}

KeyAccess KeyRules::numbered(const Operation& op) {
  const GuardedWrite effect = guarded_write(op);
  const KeyAccess access{
      .key = static_cast<std::uint32_t>(keys_.size() - 1),
      .operand = number_of(effect.operand),
      .writes = effect.writes == Atom::missing ? not_written : number_of(effect.writes),
      .guard = effect.guard,
      .lenient = effect.lenient,
      .confirms = effect.confirms,
      .pending = op.pending};
  if (access.writes != not_written) ++values_[access.writes].sources;
  ++values_[access.confirms ? access.writes : access.operand].mentions;
  if (is_awaiting(access)) ++values_[access.operand].awaited;
  return access;
}

KeyStates KeyRules::initial_states(std::uint32_t key) const {
  return {{blanked(keys_[key].initial)}};
}

void KeyRules::note_call(const KeyAccess& access) {
  if (is_awaiting(access)) --values_[access.operand].awaited;
}

void KeyRules::note_return(const KeyAccess& access) {
  --values_[access.confirms ? access.writes : access.operand].mentions;
}

bool KeyRules::open(KeyAccess& access) {
  Key& key = keys_[access.key];
  access.bit = ~key.bits_in_use & (key.bits_in_use + 1);
  key.bits_in_use |= access.bit;
  key.open.push_back(access);
  return access.bit != 0;
}

void KeyRules::retire(const KeyAccess& access) {
  Key& key = keys_[access.key];
  key.bits_in_use &= ~access.bit;
  key.open.erase(std::ranges::find(key.open, access.bit, &KeyAccess::bit));
}

ValueNumber KeyRules::step(ValueNumber value, const KeyAccess& access) const {
  if (!passes(access.guard, value == access.operand))
    return access.lenient && (!access.confirms || value == access.writes) ? value : not_written;
  if (access.writes == not_written) return value;
  // A value that is written once cannot come back, so it stays until all that need it are called.
  const bool is_held = values_[value].awaited > 0 && values_[value].sources == 1;
  return is_held ? not_written : blanked(access.writes);
}

void KeyRules::apply(const KeyAccess& access, KeyStates& states) const {
  for (KeyState& state : states) state.value = step(state.value, access);
  std::erase_if(states, [](const KeyState& state) { return state.value == not_written; });
}

bool KeyRules::is_legal_in_any(const KeyAccess& access, const KeyStates& states) const {
  return std::ranges::any_of(
      states, [&](const KeyState& state) { return step(state.value, access) != not_written; });
}

void KeyRules::place_reads(const Key& key, KeyState& state) const {
  for (const KeyAccess& access : key.open) {
    if (access.writes == not_written && step(state.value, access) != not_written)
      state.credit |= access.bit;
  }
}

void KeyRules::place_each_write(const Key& key, const KeyState& state, const KeyStates& known) {
  for (const KeyAccess& write : key.open) {
    const bool is_left = ((write.pending ? state.credit : ~state.written) & write.bit) != 0;
    if (write.writes == not_written || !is_left) continue;
    KeyState after = state;
    after.value = step(state.value, write);
    if (after.value == not_written) continue;
    (write.pending ? after.credit : after.written) ^= write.bit;
    place_reads(key, after);
    if (!is_covered(after, known)) next_.push_back(after);
  }
}

bool KeyRules::close(std::uint32_t number, KeyStates& states, std::size_t most) {
  const Key& key = keys_[number];
  for (KeyState& state : states) {
    state.value = blanked(state.value);
    place_reads(key, state);
  }
  tidy(states);
  ++steps_;
  if (key.open.empty()) return true;
  for (newest_ = states; !newest_.empty() && states.size() <= most; newest_.swap(next_)) {
    steps_ += newest_.size() * key.open.size();
    next_.clear();
    for (const KeyState& state : newest_) place_each_write(key, state, states);
    if (next_.empty()) return true;
    tidy(next_);
    states.insert(states.end(), next_.begin(), next_.end());
    tidy(states);
    steps_ += states.size();
  }
  return states.size() <= most;
}

std::size_t KeyRules::bytes() const {
  return keys_.size() * (sizeof(Key) + 2 * sizeof(KeyAccess)) + values_.capacity() * sizeof(Value) +
         (newest_.capacity() + next_.capacity()) * sizeof(KeyState);
}

}  // namespace hindsight
