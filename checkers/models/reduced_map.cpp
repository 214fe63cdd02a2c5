#include "checkers/models/reduced_map.hpp"

#include <algorithm>

namespace hindsight {

ReducedMap::ValueId ReducedMap::id_of(Atom value) {
  const ValueId id = ids_.add(value);
  if (id == values_.size()) values_.emplace_back();
  return id;
}

void ReducedMap::number_values(const KeyHistory& key) {
  ids_.reset(key.size());
  values_.clear();
  id_of(Atom::null);
  blank = id_of(Atom::no);  // no operation can write this
  initial = id_of(starting_value(key.initial));
  ++values_[initial].sources;
  intervals.clear();
  effects_.clear();
  key.for_each([&](std::uint32_t number, const Operation& op) {
    const GuardedWrite effect = guarded_write(op);
    const ValueId writes = effect.writes == Atom::missing ? none : id_of(effect.writes);
    if (writes != none) {
      ++values_[writes].sources;
      values_[writes].writer = number;
    }
    effects_.push_back(
        {id_of(effect.operand), writes, effect.guard, effect.lenient, effect.confirms});
    intervals.push_back(
        {op.call, op.pending ? latest_time : op.ret, number, op.pending, writes == none});
  });
  // Nothing else can have written a unique value, so the write that confirms it is no lenient one.
  for (NumberedWrite& effect : effects_) {
    if (effect.confirms && is_unique(effect.writes)) effect.lenient = effect.confirms = false;
  }
}

bool ReducedMap::require_written(ValueId value, Time deadline) {
  if (value != absent && values_[value].sources == 0) return false;
  while (is_unique(value) && values_[value].writer != none) {
    Interval& write = intervals[values_[value].writer];
    NumberedWrite& effect = effects_[write.number];
    effect.lenient = false;
    if (!write.pending && write.deadline <= deadline) break;
    if (write.call > deadline) return false;
    write.pending = false;
    write.deadline = deadline;
    if (effect.guard != Guard::equals) break;
    value = effect.operand;
  }
  return true;
}

std::optional<std::uint32_t> ReducedMap::advance_deadlines() {
  stamps_.clear();
  for (const Interval& interval : intervals) {
    const NumberedWrite& effect = effects_[interval.number];
    if (!interval.pending && effect.guard == Guard::equals && effect.operand != absent) {
      stamps_.push_back({interval.deadline, interval.number});
    }
  }
  // In this order no deadline moves twice, however long a chain of cas operations is.
  sorter_.sort<&Stamp::time>(stamps_);
  for (const auto& [deadline, number] : stamps_) {
    if (!require_written(effects_[number].operand, deadline)) return number;
  }
  return std::nullopt;
}

void ReducedMap::list_certain_writes() {
  stamps_.clear();
  for (const Interval& interval : intervals) {
    if (!interval.pending && !interval.observes && !effects_[interval.number].lenient) {
      stamps_.push_back({interval.call, interval.number});
    }
  }
  sorter_.sort<&Stamp::time>(stamps_);
  next_overwrite_.resize(stamps_.size());
  Time earliest = latest_time;
  for (std::size_t i = stamps_.size(); i-- > 0;) {
    next_overwrite_[i] = earliest = std::min(earliest, intervals[stamps_[i].number].deadline);
  }
}

bool ReducedMap::must_fail(const Interval& cas) const {
  const ValueId expected = effects_[cas.number].operand;
  if (expected != absent && values_[expected].sources == 0) return true;
  if (!is_unique(expected)) return false;
  auto later = stamps_.begin();
  if (values_[expected].writer != none) {
    const Interval& write = intervals[values_[expected].writer];
    if (cas.call <= write.call) return true;
    later = std::partition_point(stamps_.begin(), stamps_.end(),
                                 [&](const Stamp& call) { return call.time <= write.deadline; });
  }
  return later != stamps_.end() &&
         next_overwrite_[static_cast<std::size_t>(later - stamps_.begin())] <= cas.deadline;
}

void ReducedMap::note_mention(ValueId value, const Interval& interval) {
  Value& facts = values_[value];
  facts.mentioned = true;
  facts.last_call = std::max(facts.last_call, interval.call);
  facts.last_deadline = std::max(facts.last_deadline, interval.deadline);
}

void ReducedMap::drop_and_note_mentions() {
  kept_.clear();
  for (const Interval& interval : intervals) {
    const NumberedWrite& effect = effects_[interval.number];
    Value& value = values_[effect.operand];
    if (interval.observes && effect.guard == Guard::equals && is_unique(effect.operand)) {
      value.held_until = std::max(value.held_until, interval.call);
      continue;
    }
    if (interval.observes && effect.guard == Guard::differs && must_fail(interval)) continue;
    kept_.push_back(interval);
    if (effect.confirms) note_mention(effect.writes, interval);
    if (effect.operand == absent) continue;
    note_mention(effect.operand, interval);
    if (interval.observes) continue;
    value.may_be_swapped = true;
    value.is_swapped = value.is_swapped || (!interval.pending && is_unique(effect.operand));
  }
  intervals = kept_;
}

std::optional<std::uint32_t> ReducedMap::load(const KeyHistory& key) {
  number_values(key);
  if (const auto stuck = advance_deadlines()) return stuck;
  list_certain_writes();
  drop_and_note_mentions();
  return std::nullopt;
}

State ReducedMap::simplified(State state, Time now) const {
  const Value& value = values_[state];
  const bool matters = now < value.held_until || (value.mentioned && now <= value.last_deadline);
  return state == absent || matters ? state : blank_value;
}

State ReducedMap::as_written(ValueId value, Time now) const {
  const Value& facts = values_[value];
  const bool is_brief = is_unique(value) && !facts.may_be_swapped && now >= facts.held_until &&
                        now >= facts.last_call;
  return is_brief ? blank_value : simplified(value, now);
}

State ReducedMap::step(State state, std::uint32_t number, Time now) {
  const NumberedWrite& effect = effects_[number];
  if (!passes(effect.guard, state == effect.operand))
    return effect.lenient && (!effect.confirms || state == effect.writes) ? state : illegal;
  if (effect.writes == none) return state;
  const Value& old = values_[state];
  if (now < old.held_until || (old.is_swapped && effect.guard != Guard::equals)) return illegal;
  return as_written(effect.writes, now);
}

bool ReducedMap::interchangeable(std::uint32_t a, std::uint32_t b, Time now) const {
  const NumberedWrite& one = effects_[a];
  const NumberedWrite& other = effects_[b];
  return one.guard == other.guard && one.operand == other.operand && one.lenient == other.lenient &&
         one.confirms == other.confirms &&
         as_written(one.writes, now) == as_written(other.writes, now);
}

std::size_t ReducedMap::bytes() const {
  return ids_.bytes() + values_.size() * sizeof(Value) +
         effects_.size() *
             (sizeof(NumberedWrite) + 2 * sizeof(Interval) + sizeof(Stamp) + sizeof(Time));
}

}  // namespace hindsight
