#include "checkers/sweeps/set_sweep.hpp"

#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {

void SetSweep::load(const KeyHistory& key) {
  clear_with_room(events_, key.size());
  optional_.clear();
  key.for_each([&](std::uint32_t number, const Operation& op) {
    const GuardedWrite effect = guarded_write(op);
    const bool writes = effect.writes != Atom::missing;
    const bool on_null = effect.operand == Atom::null;
    const bool differs = effect.guard == Guard::differs;
    const bool knows_before = any_holds(effect.guard == Guard::equals, all_hold(differs, on_null));
    const bool before = any_holds(differs, !on_null);
    const bool after = any_holds(effect.writes > Atom::null, all_hold(!writes, before));
    const bool flips = all_hold(writes, any_holds(!knows_before, before != after));
    if (knows_before && !op.pending && !effect.lenient) {
      events_.push_back({op.call, op.ret, number, after, flips, flips});
    } else if (flips) {
      optional_.push_back({op.call, latest_time, number, after, true, true});
    }
  });
  sorter_.sort<&Event::deadline>(events_);
  events_.insert(events_.end(), optional_.begin(), optional_.end());
  for (OpenQueue& queue : flips_to_) queue.clear();
  for (std::uint32_t rank = 0; rank < events_.size(); ++rank) {
    const Event& event = events_[rank];
    if (event.flips) flips_to_[event.present ? 1 : 0].add(event.call, rank);
  }
}

KeyVerdict SetSweep::check(const KeyHistory& key, WriteOrder* order) {
  load(key);
  bool present = starting_value(key.initial) != Atom::null;
  bool has_flipped = false;
  Time last_flip = 0;
  const auto flip = [&](Event& event, Time now) {
    event.unplaced = false;
    present = event.present;
    has_flipped = true;
    last_flip = now;
    if (order != nullptr) order->push_back(event.number);
  };
  const auto is_placed = [&](std::uint32_t rank) { return !events_[rank].unplaced; };

  for (Event& due : std::span(events_).first(events_.size() - optional_.size())) {
    const bool saw_both = has_flipped && last_flip >= due.call;
    const bool needs_other_state =
        due.flips ? due.unplaced && present == due.present : present != due.present && !saw_both;
    if (needs_other_state) {
      const auto rank = flips_to_[present ? 0 : 1].take(due.deadline, is_placed);
      if (!rank) return {Verdict::violation, Limit::none, due.number};
      flip(events_[*rank], due.deadline);
    }
    if (due.unplaced) flip(due, due.deadline);
  }
  return {};
}

}  // namespace hindsight
