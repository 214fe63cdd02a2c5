#include "checkers/sweeps/search_recency.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {
namespace {

/// The writes that a sweep has placed. Each opens a step, which any open brief copy may go before.
class Placements {
 public:
  explicit Placements(WriteOrder* order) : order_(order) {}

  void place(std::uint32_t number, Time now) {
    ++steps_;
    last_step_ = now;
    if (order_ != nullptr) placed_.emplace_back(steps_, true, number);
  }

  /// False if the copy was not open at the last step.
  bool hide(std::uint32_t number, Time call) {
    if (steps_ == 0 || last_step_ < call) return false;
    if (order_ != nullptr) placed_.emplace_back(steps_, false, number);
    return true;
  }

  void write_order() {
    std::sort(placed_.begin(), placed_.end());
    for (const auto& [step, opens_it, number] : placed_) order_->push_back(number);
  }

 private:
  WriteOrder* order_;
  std::uint32_t steps_ = 0;
  Time last_step_ = 0;
  std::vector<std::tuple<std::uint32_t, bool, std::uint32_t>> placed_;
};

}  // namespace

bool SearchRecency::group(const KeyHistory& key) {
  values_.reset(key.size() / 2);
  values_.add(starting_value(key.initial));
  clear_with_room(copies_, key.size() + 1);
  copies_.emplace_back();
  for (auto* list : {&brief_copies_, &erases_, &misses_, &zones_})
    clear_with_room(*list, key.size());
  const auto copy_of = [&](Atom value) -> Copy& {
    const std::uint32_t index = values_.add(value);
    return index == copies_.size() ? copies_.emplace_back() : copies_[index];
  };
  bool distinct = true;
  key.for_each([&](std::uint32_t number, const Operation& op) {
    constexpr std::uint32_t lead = 8;
    if (number + lead < key.size()) {
      values_.prefetch(key[number + lead].value);
      values_.prefetch(key[number + lead].result);
    }
    const GuardedWrite effect = guarded_write(op);
    const bool optional = op.pending || effect.lenient;
    const Time deadline = optional ? latest_time : op.ret;
    if (effect.writes == Atom::null) {
      erases_.push_back({op.call, deadline, number, Role::erase});
    } else if (effect.writes != Atom::missing) {
      Copy& copy = copy_of(effect.writes);
      distinct = distinct && copy.put == AtomIndex::none && &copy != copies_.data();
      copy.put = number;
      copy.put_call = op.call;
      copy.optional = optional;
      copy.first = std::min(copy.first, deadline);
      copy.last = std::max(copy.last, op.call);
    } else if (effect.guard == Guard::equals && effect.operand == Atom::null) {
      misses_.push_back({op.call, deadline, number, Role::miss});
    } else if (effect.guard == Guard::equals) {
      Copy& copy = copy_of(effect.operand);
      copy.get = number;
      copy.first = std::min(copy.first, deadline);
      copy.last = std::max(copy.last, op.call);
    }
  });
  return distinct;
}

std::optional<std::uint32_t> SearchRecency::find_zones() {
  for (const Copy& copy : std::span(copies_).subspan(1)) {
    if (copy.put == AtomIndex::none || copy.first < copy.put_call) return copy.get;
    if (copy.first < copy.last) {
      zones_.push_back({copy.last, copy.first, copy.put, Role::zone});
    } else if (!copy.optional || copy.get != AtomIndex::none) {
      brief_copies_.push_back({copy.last, copy.first, copy.put, Role::brief_copy});
    }
  }
  sorter_.sort<&Event::deadline>(zones_);
  Time free_from = copies_[0].last;
  for (const Event& zone : zones_) {
    if (zone.deadline < free_from) return zone.number;
    free_from = zone.call;
  }
  return std::nullopt;
}

const SearchRecency::Event* SearchRecency::zone_around(Time time) {
  // The cursor counts the zones that start before `time`. It is seldom far from where it was.
  constexpr std::size_t near = 4;
  const auto starts_before = [&](const Event& zone) { return zone.deadline < time; };
  std::size_t low = zone_cursor_ - std::min(zone_cursor_, near);
  std::size_t high = std::min(zone_cursor_ + near, zones_.size());
  if (low > 0 && !starts_before(zones_[low - 1])) low = 0;
  if (high < zones_.size() && starts_before(zones_[high])) high = zones_.size();
  const Event* zones = zones_.data();
  if (high - low <= 2 * near) {
    // A sum, since std::count_if compiles to a branch that cannot be predicted.
    zone_cursor_ =
        std::transform_reduce(zones + low, zones + high, low, std::plus{}, starts_before);
  } else {
    zone_cursor_ = static_cast<std::size_t>(
        std::partition_point(zones + low, zones + high, starts_before) - zones);
  }
  return zone_cursor_ > 0 && time < zones[zone_cursor_ - 1].call ? &zones[zone_cursor_ - 1]
                                                                 : nullptr;
}

std::optional<std::uint32_t> SearchRecency::keep_out_of_zones() {
  for (auto* list : {&brief_copies_, &erases_, &misses_}) {
    zone_cursor_ = 0;
    for (Event& event : *list) {
      event.call = std::max(event.call, copies_[0].last);
      if (const Event* zone = zone_around(event.call)) event.call = zone->call;
      if (const Event* zone = zone_around(event.deadline)) event.deadline = zone->deadline;
      if (event.deadline < event.call) return event.number;
    }
    sorter_.sort<&Event::deadline>(*list);
  }
  return std::nullopt;
}

SearchRecency::Event* SearchRecency::take_earliest(std::span<std::span<Event>> lists) {
  std::span<Event>* earliest = nullptr;
  for (std::span<Event>& list : lists) {
    if (list.empty()) continue;
    if (earliest == nullptr || list.front().deadline < earliest->front().deadline) earliest = &list;
  }
  return earliest == nullptr ? nullptr : std::exchange(*earliest, earliest->subspan(1)).data();
}

std::optional<std::uint32_t> SearchRecency::sweep(bool present, WriteOrder* order) {
  open_erases_.clear();
  for (std::uint32_t rank = 0; rank < erases_.size(); ++rank) {
    open_erases_.add(erases_[rank].call, rank);
  }
  Placements placements(order);
  bool was_absent = false;
  Time absent_until = 0;
  const auto place = [&](Event& write, Time now) {
    if (!present) {
      was_absent = true;
      absent_until = now;
    }
    present = write.role != Role::erase;
    write.placed = true;
    placements.place(write.number, now);
  };
  const auto is_placed = [&](std::uint32_t rank) { return erases_[rank].placed; };

  // This is the order at equal times.
  std::array<std::span<Event>, 4> lists{brief_copies_, erases_, misses_, zones_};
  while (Event* next = take_earliest(lists)) {
    Event& due = *next;
    if (due.role != Role::miss) {
      const bool hidden = due.role == Role::brief_copy && placements.hide(due.number, due.call);
      if (!hidden && !due.placed) place(due, due.deadline);
    } else if (present && !(was_absent && absent_until >= due.call)) {
      const auto erase = open_erases_.take(due.deadline, is_placed);
      if (!erase) return due.number;
      place(erases_[*erase], due.deadline);
    }
  }
  placements.write_order();
  return std::nullopt;
}

std::optional<KeyVerdict> SearchRecency::check(const KeyHistory& key, WriteOrder* order) {
  if (!group(key)) return std::nullopt;
  std::optional<std::uint32_t> stuck = find_zones();
  if (!stuck) stuck = keep_out_of_zones();
  if (!stuck) stuck = sweep(starting_value(key.initial) != Atom::null, order);
  return stuck ? KeyVerdict{Verdict::violation, Limit::none, *stuck} : KeyVerdict{};
}

}  // namespace hindsight
