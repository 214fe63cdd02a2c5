#include "checkers/collections/collection_sweep.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace hindsight {
namespace {

using Kind = CollectionFault::Kind;

/// Numbers the instants that some range starts or ends at from 0, so that a few values take little
/// time however long their history is.
void drop_unused_instants(Lives& lives) {
  std::vector<std::uint32_t> used{lives.end};
  const auto for_each_instant = [&](const auto& visit) {
    for (Life& life : lives.values) {
      for (auto* instant :
           {&life.add.first, &life.add.last, &life.removal.first, &life.removal.last})
        visit(*instant);
    }
    for (Sighting& seen : lives.sightings) {
      visit(seen.range.first);
      visit(seen.range.last);
    }
  };
  for_each_instant([&](std::uint32_t instant) { used.push_back(instant); });
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for_each_instant([&](std::uint32_t& instant) {
    instant = static_cast<std::uint32_t>(std::ranges::lower_bound(used, instant) - used.begin());
  });
  lives.end = static_cast<std::uint32_t>(used.size() - 1);
}

}  // namespace

void CollectionSweep::gather_adds() {
  const std::vector<Operation>& operations = history_->operations;
  const std::uint32_t end = lives_.end = instants_.end();
  numbers_.reset(history_->initial.size() + operations.size() / 2);
  lives_.values.clear();
  lives_.values.reserve(history_->initial.size() + operations.size());
  has_duplicates_ = false;
  const auto add = [&](Atom value, InstantRange range, std::uint32_t adder) {
    if (numbers_.add(value) < lives_.values.size()) {
      has_duplicates_ = true;
    } else {
      lives_.values.push_back({range, {end, end}, adder, no_operation, value});
    }
  };
  for (std::uint32_t i = 0; i < history_->initial.size(); ++i)
    add(history_->initial[i].value, {i, i}, no_operation);
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    const Operation& op = operations[i];
    if (op.value != Atom::missing && op.result != Atom::no) add(op.value, instants_.of(i), i);
  }
}

void CollectionSweep::gather_valueless(std::uint32_t operation, Effect effect) {
  const Operation& op = history_->operations[operation];
  if (op.result == Atom::null) empty_answers_.push_back(operation);
  if (op.result == Atom::no) full_answers_.push_back(operation);
  if (op.pending && effect == Effect::removes)
    pending_removals_.push_back(instants_.of(operation).first);
}

CollectionSweep::Fault CollectionSweep::gather_results() {
  const std::vector<Operation>& operations = history_->operations;
  lives_.sightings.clear();
  empty_answers_.clear();
  full_answers_.clear();
  pending_removals_.clear();
  Fault twice;
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    const Operation& op = operations[i];
    const Effect effect = history_->model->signature(op.kind).effect;
    if (!is_datum(op.result)) {
      if (!is_excused(*history_, instants_, i)) gather_valueless(i, effect);
      continue;
    }
    const std::uint32_t number = numbers_.find(op.result);
    if (number == AtomIndex::none) return CollectionFault{Kind::never_added, i};
    Life& life = lives_.values[number];
    if (effect == Effect::reads) {
      lives_.sightings.push_back({instants_.of(i), number, i});
    } else if (life.remover == no_operation) {
      life.removal = instants_.of(i);
      life.remover = i;
    } else if (!twice && !has_duplicates_) {
      twice = {Kind::removed_twice, operations[life.remover].ret > op.ret ? life.remover : i};
    }
  }
  return twice;
}

CollectionSweep::Fault CollectionSweep::trim() {
  for (Sighting& seen : lives_.sightings) {
    const Life& life = lives_.values[seen.life];
    if (seen.range.last < life.add.first)
      return CollectionFault{Kind::before_its_add, seen.operation};
    if (seen.range.first > life.removal.last)
      return CollectionFault{Kind::after_its_removal, seen.operation};
    seen.range = {std::max(seen.range.first, life.add.first),
                  std::min(seen.range.last, life.removal.last)};
  }
  // A leftover value may be taken by a pending removal, so its own may start at any time for now.
  for (Life& life : lives_.values) {
    if (life.removal.last < life.add.first)
      return CollectionFault{Kind::before_its_add, life.remover};
    life.add.last = std::min(life.add.last, life.removal.last);
    life.removal.first =
        std::max(life.remover == no_operation ? 0 : life.removal.first, life.add.first);
  }
  for (const Sighting& seen : lives_.sightings) {
    Life& life = lives_.values[seen.life];
    life.add.last = std::min(life.add.last, seen.range.last);
    life.removal.first = std::max(life.removal.first, seen.range.first);
  }
  leftovers_.clear();
  for (std::uint32_t i = 0; i < lives_.values.size(); ++i) {
    const Life& life = lives_.values[i];
    if (life.remover == no_operation) leftovers_.emplace_back(i, life.removal.first);
  }
  return std::nullopt;
}

template <class FirstInstant>
void CollectionSweep::remove_leftovers(const FirstInstant& first_instant) {
  for (std::size_t i = 0; i < leftovers_.size(); ++i) {
    const auto [number, last_seen] = leftovers_[i];
    lives_.values[number].removal.first = std::max(last_seen, first_instant(i));
  }
}

template <class RangeOf>
void CollectionSweep::count_values(const RangeOf& range_of) {
  counts_.assign(lives_.end + 2, 0);
  for (const Life& life : lives_.values) {
    const InstantRange range = range_of(life);
    if (range.first >= range.last) continue;
    ++counts_[range.first];
    --counts_[range.last];
  }
  std::partial_sum(counts_.begin(), counts_.end(), counts_.begin());
}

template <class Allows>
CollectionSweep::Fault CollectionSweep::unexplained(const std::vector<std::uint32_t>& answers,
                                                    Kind kind, const Allows& allows) {
  // Each count becomes the first instant from there on that allows the answer.
  auto next = static_cast<std::int32_t>(counts_.size());
  for (std::size_t i = counts_.size(); i-- > 0;)
    next = counts_[i] = allows(counts_[i]) ? static_cast<std::int32_t>(i) : next;
  for (const std::uint32_t answer : answers) {
    const InstantRange range = instants_.of(answer);
    if (std::cmp_greater(counts_[range.first], range.last)) return CollectionFault{kind, answer};
  }
  return std::nullopt;
}

CollectionSweep::Fault CollectionSweep::false_empty() {
  if (empty_answers_.empty()) return std::nullopt;
  count_values([](const Life& life) {
    return InstantRange{life.add.last + 1, life.removal.first};
  });
  return unexplained(empty_answers_, Kind::false_empty,
                     [](std::int32_t surely_present) { return surely_present == 0; });
}

std::optional<std::uint32_t> CollectionSweep::out_of_order(const Lives& lives) {
  switch (history_->model->discipline) {
    case Discipline::oldest: return rules_.oldest_first(lives);
    case Discipline::newest: return rules_.newest_first(lives);
    case Discipline::least: return rules_.best_first(lives, history_->atoms, true);
    case Discipline::greatest: return rules_.best_first(lives, history_->atoms, false);
    case Discipline::either_end: break;
  }
  return std::nullopt;
}

/// Each producer's values are then a collection of their own, and linearizability is local.
std::optional<std::uint32_t> CollectionSweep::out_of_a_producers_order() {
  std::map<Atom, Lives> shares;
  std::vector<std::pair<Lives*, std::uint32_t>> places;
  for (const Life& life : lives_.values) {
    Lives& share = shares[life.adder == no_operation ? Atom::missing
                                                     : history_->operations[life.adder].thread];
    places.emplace_back(&share, static_cast<std::uint32_t>(share.values.size()));
    share.values.push_back(life);
  }
  for (const Sighting& seen : lives_.sightings) {
    const auto [share, number] = places[seen.life];
    share->sightings.push_back({seen.range, number, seen.operation});
  }
  for (auto& [producer, share] : shares) {
    share.end = lives_.end;
    drop_unused_instants(share);
    if (const auto operation = out_of_order(share)) return operation;
  }
  return std::nullopt;
}

CollectionSweep::Fault CollectionSweep::against_capacity() {
  const std::uint32_t capacity = history_->promises.capacity;
  const auto is_over = [&](std::int32_t count) {
    return capacity != 0 && std::cmp_greater(count, capacity);
  };
  may_reach_capacity_ = false;
  if (capacity == 0 && full_answers_.empty()) return std::nullopt;
  count_values([](const Life& life) { return InstantRange{life.add.last, life.removal.first}; });
  const auto over = std::ranges::find_if(counts_, is_over) - counts_.begin();
  for (const Life& life : lives_.values) {
    if (life.add.last == over && life.removal.first > over && life.adder != no_operation)
      return CollectionFault{Kind::over_capacity, life.adder};
  }
  count_values([](const Life& life) {
    return InstantRange{life.add.first, life.removal.last + 1};
  });
  may_reach_capacity_ = std::ranges::any_of(counts_, is_over) ||
                        !std::ranges::all_of(full_answers_, [&](std::uint32_t answer) {
                          return instants_.is_alone(answer);
                        });
  return unexplained(full_answers_, Kind::false_full, [&](std::int32_t possibly_present) {
    return std::cmp_greater_equal(possibly_present, history_->promises.fewest_when_full());
  });
}

CollectionSweep::Fault CollectionSweep::first_fault() {
  if (const Fault fault = false_empty()) return fault;
  if (history_->promises.any_order) return against_capacity();
  const auto early =
      history_->promises.weak_order ? out_of_a_producers_order() : out_of_order(lives_);
  return early ? CollectionFault{Kind::out_of_order, *early} : against_capacity();
}

CollectionSweep::Finding CollectionSweep::check(const History& history) {
  history_ = &history;
  instants_.load(history);
  gather_adds();
  if (const Fault fault = gather_results()) return {fault};
  if (has_duplicates_) return {.obstacle = "a history in which a value is added twice"};
  if (const Fault fault = trim()) return {fault};

  // A fault stands only if it would even with every leftover value taken by a pending removal.
  std::ranges::sort(pending_removals_);
  pending_removals_.push_back(lives_.end);
  remove_leftovers([&](std::size_t /*place*/) { return pending_removals_.front(); });
  if (const Fault fault = first_fault()) return {fault};
  if (history.model->discipline == Discipline::either_end) return {.obstacle = "a work deque"};
  if (may_reach_capacity_) return {.obstacle = "a history that may reach its capacity"};
  if (pending_removals_.size() == 1) return {};

  // A pass stands if it does with some leftover value for each pending removal.
  std::ranges::sort(leftovers_, {},
                    [&](const auto& leftover) { return lives_.values[leftover.first].add.last; });
  remove_leftovers([&](std::size_t place) {
    return pending_removals_[std::min(place, pending_removals_.size() - 1)];
  });
  return {.obstacle =
              first_fault() ? "a history that depends on what its pending removals took" : ""};
}

}  // namespace hindsight
