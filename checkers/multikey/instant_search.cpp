#include "checkers/multikey/instant_search.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "checkers/multikey/write_times.hpp"

namespace hindsight {
namespace {

KeyAccess finds(std::uint32_t key, bool present) {
  return {.key = key, .guard = present ? Guard::differs : Guard::equals};
}

}  // namespace

bool InstantSearch::list_links(const Projection& projection) {
  links_.clear();
  involves_every_key_ = false;
  std::optional<WriteTimes> writes;
  for (const std::uint32_t origin : projection.multikey_operations()) {
    const Operation& op = history_->operations[origin];
    const ResultType result = history_->model->signature(op.kind).result;
    const bool is_weak = history_->promises.weak.has(op.kind);
    if (result == ResultType::count) {
      if (is_weak && !writes) writes.emplace(*history_);
      if (!is_weak || !writes->overlap(op)) links_.push_back({origin, Link::Kind::count});
    } else if (result == ResultType::least_key && op.pending) {
      const bool takes_any = is_weak || history_->promises.is_cache();
      links_.push_back({origin, takes_any ? Link::Kind::takes_any : Link::Kind::takes_least});
    } else if (!is_weak && projection.instant_of(origin) == origin) {
      links_.push_back({origin});
    }
  }
  involves_every_key_ =
      std::ranges::any_of(links_, [](const Link& link) { return link.kind != Link::Kind::parts; });
  return !links_.empty();
}

void InstantSearch::add_events(const Operation& op, bool is_link, std::size_t index) {
  events_.push_back({op.call, false, is_link, static_cast<std::uint32_t>(index)});
  if (!op.pending) events_.push_back({op.ret, true, is_link, static_cast<std::uint32_t>(index)});
}

void InstantSearch::load_key(Projection& projection, std::size_t key) {
  if (!involves_every_key_ && !projection.is_reached(key)) return;
  const KeyHistory history = projection.history_of(key);
  const std::span<const Part> parts = projection.parts();
  if (!involves_every_key_ && std::ranges::count(parts, Part::Role::linked, &Part::role) == 0)
    return;
  const std::uint32_t number = rules_.add_key(starting_value(history.initial));
  history.for_each([&](std::uint32_t i, const Operation& op) {
    if (parts[i].role == Part::Role::guess || (op.pending && only_observes(*history_->model, op)))
      return;
    const KeyAccess access = rules_.numbered(op);
    if (parts[i].role == Part::Role::linked) {
      std::ranges::lower_bound(links_, projection.instant_of(parts[i].origin), {}, &Link::origin)
          ->parts.push_back(access);
      ++linked_parts_;
      return;
    }
    add_events(op, false, accesses_.size());
    accesses_.push_back(access);
    origins_.push_back(parts[i].origin);
  });
  worlds_.add_key(rules_.initial_states(number));
  links_on_.push_back(0);
  steps_ += history.size();
  poll();
}

void InstantSearch::poll() {
  constexpr std::uint64_t steps_between_polls = 16384;
  const std::uint64_t steps = steps_ + rules_.steps() + worlds_.steps();
  if (steps < next_poll_) return;
  next_poll_ = steps + steps_between_polls;
  // The worlds are copied as links are placed, and lists grow by doubling.
  const std::size_t bytes =
      2 * worlds_.bytes() + rules_.bytes() + links_.size() * sizeof(Link) +
      2 * (events_.size() * sizeof(Event) +
           (accesses_.size() + linked_parts_) * sizeof(KeyAccess)) +
      found_.size() * (worlds_.bytes() / std::max<std::size_t>(1, worlds_.all().size()));
  if (const Limit limit = limits_.exceeded(steps, bytes); limit != Limit::none) throw Stop{limit};
}

void InstantSearch::close(std::uint32_t key, KeyStates& states) {
  // One step can make as many states as there are open writes, so this leaves room for that.
  constexpr std::size_t most_states = std::size_t{1} << 20U;
  const std::size_t room = limits_.bytes / sizeof(KeyState) / most_open_calls;
  if (!rules_.close(key, states, std::min(room, most_states)))
    throw Stop{room < most_states ? Limit::memory : Limit::open_calls};
}

void InstantSearch::call(KeyAccess& access) {
  rules_.note_call(access);
  if (!rules_.open(access)) throw Stop{Limit::open_calls};
  worlds_.change_key(access.key, [&](KeyStates& states) {
    for (KeyState& state : states) state.credit |= access.pending ? access.bit : 0;
    close(access.key, states);
  });
  may_place_more_ = may_place_more_ || links_on_[access.key] + links_on_all_ > 0;
}

void InstantSearch::finish(const KeyAccess& access) {
  if (links_on_[access.key] + links_on_all_ > 0) place_open_links();
  rules_.note_return(access);
  rules_.retire(access);
  worlds_.change_key(access.key, [&](KeyStates& states) {
    std::erase_if(states, [&](const KeyState& state) {
      return ((state.written | state.credit) & access.bit) == 0;
    });
    for (KeyState& state : states) {
      state.written &= ~access.bit;
      state.credit &= ~access.bit;
    }
    close(access.key, states);
  });
}

void InstantSearch::call(Link& link) {
  link.bit = ~bits_in_use_ & (bits_in_use_ + 1);
  if (link.bit == 0) throw Stop{Limit::open_calls};
  bits_in_use_ |= link.bit;
  const bool observes = only_observes(*history_->model, history_->operations[link.origin]);
  worlds_.set_observers(observers_ = observes ? observers_ | link.bit : observers_ & ~link.bit);
  open_.push_back(&link);
  may_place_more_ = true;
  if (link.kind != Link::Kind::parts) ++links_on_all_;
  for (const KeyAccess& part : link.parts) {
    ++links_on_[part.key];
    rules_.note_call(part);
    if (part.operand != no_value)
      worlds_.change_key(part.key, [&](KeyStates& states) { close(part.key, states); });
  }
}

void InstantSearch::finish(const Link& link) {
  place_open_links();
  worlds_.retire(link.bit);
  bits_in_use_ &= ~link.bit;
  std::erase(open_, &link);
  if (link.kind != Link::Kind::parts) --links_on_all_;
  for (const KeyAccess& part : link.parts) {
    --links_on_[part.key];
    rules_.note_return(part);
  }
}

bool InstantSearch::apply(const KeyAccess& access, World& world) {
  return apply(std::span(&access, 1), world);
}

bool InstantSearch::apply(std::span<const KeyAccess> accesses, World& world) {
  while (!accesses.empty()) {
    const std::uint32_t key = accesses.front().key;
    KeyStates states = worlds_.states_in(world, key);
    const std::size_t before = states.size();
    bool writes = false;
    // Closing the states between two reads of one key would let a write come between them.
    for (; !accesses.empty() && accesses.front().key == key; accesses = accesses.subspan(1)) {
      rules_.apply(accesses.front(), states);
      writes = writes || accesses.front().writes != not_written;
    }
    if (states.empty()) return false;
    if (states.size() == before && !writes) continue;
    close(key, states);
    worlds_.set_states(world, key, std::move(states));
  }
  return true;
}

/// `wanted` of the `doubtful` keys must be present.
// NOLINTNEXTLINE(misc-no-recursion)
void InstantSearch::place_count(const World& world, std::span<const std::uint32_t> doubtful,
                                std::size_t wanted) {
  steps_ += 1 + world.own.size();
  poll();
  World with = world;
  // A cache may have lost any others.
  if (wanted == 0 && history_->promises.is_cache()) return found_.push_back(std::move(with));
  if (wanted == 0 || wanted == doubtful.size()) {
    for (const std::uint32_t key : doubtful) apply(finds(key, wanted > 0), with);
    return found_.push_back(std::move(with));
  }
  for (const bool present : {true, false}) {
    with = world;
    apply(finds(doubtful.front(), present), with);
    place_count(with, doubtful.subspan(1), present ? wanted - 1 : wanted);
  }
}

void InstantSearch::place_take(const Link& link, World world) {
  for (std::uint32_t key = 0; key < links_on_.size(); ++key) {
    steps_ += 1 + world.own.size();
    World taken = world;
    if (apply({.key = key, .writes = no_value, .guard = Guard::differs}, taken))
      found_.push_back(std::move(taken));
    if (link.kind == Link::Kind::takes_least && !apply(finds(key, false), world)) return;
    poll();
  }
}

void InstantSearch::place(const Link& link, const World& world) {
  steps_ += 1 + link.parts.size();
  const auto may_be_legal = [&](const KeyAccess& part) {
    return rules_.is_legal_in_any(part, worlds_.states_in(world, part.key));
  };
  if (!std::ranges::all_of(link.parts, may_be_legal)) return;
  World next = world;
  next.placed |= link.bit;
  if (link.kind == Link::Kind::parts) {
    if (apply(link.parts, next)) found_.push_back(std::move(next));
    return;
  }
  if (link.kind != Link::Kind::count) return place_take(link, std::move(next));
  std::vector<std::uint32_t> doubtful;
  const std::size_t sure = worlds_.count_present(world, doubtful);
  const auto count = static_cast<std::size_t>(
      history_->atoms.as_integer(history_->operations[link.origin].result).value_or(-1));
  if (count < sure && history_->promises.is_cache()) return place_count(next, doubtful, 0);
  if (count >= sure && count - sure <= doubtful.size()) place_count(next, doubtful, count - sure);
}

void InstantSearch::place_open_links() {
  if (!std::exchange(may_place_more_, false)) return;
  for (std::vector<World> newest = worlds_.all(); !newest.empty();) {
    const World world = std::move(newest.back());
    newest.pop_back();
    for (const Link* link : open_) {
      if ((world.placed & link->bit) != 0) continue;
      found_.clear();
      place(*link, world);
      for (World& next : found_) {
        if (worlds_.add(next) && next.placed != bits_in_use_) newest.push_back(std::move(next));
        poll();
      }
    }
  }
}

KeyVerdict InstantSearch::check(const History& history, Projection& projection,
                                const CheckLimits& limits) {
  history_ = &history;
  limits_ = limits;
  if (!list_links(projection)) return {};
  rules_.clear();
  worlds_.clear();
  accesses_.clear();
  origins_.clear();
  events_.clear();
  open_.clear();
  links_on_.clear();
  found_.clear();
  linked_parts_ = bits_in_use_ = observers_ = steps_ = next_poll_ = links_on_all_ = 0;
  try {
    for (std::size_t key = 0; key < projection.size(); ++key) load_key(projection, key);
    const auto joins_keys = [](const Link& link) { return link.parts.size() > 1; };
    if (!involves_every_key_ && std::ranges::none_of(links_, joins_keys)) return {};
    std::erase_if(links_, [](const Link& link) {
      return link.kind == Link::Kind::parts && link.parts.empty();
    });
    for (std::size_t i = 0; i < links_.size(); ++i)
      add_events(history.operations[links_[i].origin], true, i);
    std::ranges::sort(events_, {}, [](const Event& event) {
      return std::tuple(event.time, event.is_return, event.is_link, event.index);
    });
    for (const auto& [time, is_return, is_link, index] : events_) {
      if (is_link) {
        is_return ? finish(links_[index]) : call(links_[index]);
      } else {
        is_return ? finish(accesses_[index]) : call(accesses_[index]);
      }
      if (worlds_.all().empty())
        return {Verdict::violation, Limit::none, is_link ? links_[index].origin : origins_[index]};
      poll();
    }
  } catch (const Stop& stop) {
    return {Verdict::unknown, stop.limit};
  }
  return {};
}

}  // namespace hindsight
