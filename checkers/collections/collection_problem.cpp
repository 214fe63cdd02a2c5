#include "checkers/collections/collection_problem.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <unordered_map>

#include "checkers/collections/batches.hpp"

namespace hindsight {
namespace {

/// A range has room for this many adds above its middle.
constexpr std::uint64_t half_range = std::uint64_t{1} << 31U;

}  // namespace

void CollectionProblem::note_add(Atom value, Atom producer, std::uint32_t added_by) {
  const std::uint32_t number = numbers_.add(value);
  if (history_->promises.any_order) producer = value;
  if (number == values_.size()) values_.push_back({.added_by = added_by, .producer = producer});
  looks_ahead_ = ++values_[number].adds == 1 && looks_ahead_;
  if (history_->promises.weak_order && values_[number].producer != producer) is_exact_ = false;
}

void CollectionProblem::note_removals() {
  const std::vector<Operation>& operations = history_->operations;
  const auto removes = [&](const Operation& op) {
    return history_->model->signature(op.kind).effect == Effect::removes;
  };
  InstantRange unless_seen{instants_.end(), instants_.end()};
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    if (!operations[i].pending || !removes(operations[i])) continue;
    unless_seen.first = std::min(unless_seen.first, instants_.of(i).first);
    if (history_->promises.weak_order) is_exact_ = false;
  }
  for (Value& value : values_) value.leaves = unless_seen;
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    const auto note = [&](Atom value) {
      const std::uint32_t number = numbers_.find(value);
      if (number == AtomIndex::none) return;
      values_[number].is_returned = true;
      if (removes(operations[i])) values_[number].leaves = instants_.of(i);
    };
    if (operations[i].pending || operations[i].kind == OpKind::push_many) continue;
    if (operations[i].kind != OpKind::pop_many) {
      note(operations[i].result);
    } else {
      for (const ListedEntry& item : (*lists_)[operations[i].result]) note(item.key);
      note_neighbours((*lists_)[operations[i].result]);
    }
  }
}

void CollectionProblem::note_neighbours(std::span<const ListedEntry> removed) {
  for (std::size_t i = 1; i < removed.size(); ++i) {
    std::uint32_t older = numbers_.find(removed[i - 1].key);
    std::uint32_t newer = numbers_.find(removed[i].key);
    if (history_->model->discipline == Discipline::newest) std::swap(older, newer);
    if (older == AtomIndex::none || newer == AtomIndex::none) continue;
    values_[newer].older = older;
    values_[older].newer = newer;
  }
}

void CollectionProblem::lay_out_places() {
  const Discipline discipline = history_->model->discipline;
  const bool by_value = discipline == Discipline::least || discipline == Discipline::greatest;
  const bool by_producer = history_->promises.weak_order;
  std::vector<std::uint32_t> order(values_.size());
  std::iota(order.begin(), order.end(), 0);
  if (by_value || by_producer) {
    std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) {
      if (by_producer && values_[a].producer != values_[b].producer)
        return values_[a].producer < values_[b].producer;
      return history_->atoms.less(numbers_[a], numbers_[b]);
    });
  }
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    while (end < order.size() &&
           (!by_producer || values_[order[end]].producer == values_[order[first]].producer))
      ++end;
    for (std::size_t i = first; i < end; ++i) {
      Value& value = values_[order[i]];
      value.first_place = 2 * half_range * first;
      value.end_place = 2 * half_range * end;
      value.middle_place = 2 * half_range * (by_value ? i : first) + half_range;
    }
  }
}

/// Only values that are added to the same range of places can stand for each other.
void CollectionProblem::merge_unreturned() {
  std::unordered_map<std::uint64_t, std::uint32_t> first_in_range;
  for (std::uint32_t number = 0; number < values_.size(); ++number) {
    Value& value = values_[number];
    value.held_as = value.is_returned
                        ? number
                        : first_in_range.emplace(value.middle_place, number).first->second;
  }
}

void CollectionProblem::load(const History& history, const EntryLists& lists) {
  history_ = &history;
  lists_ = &lists;
  const Discipline discipline = history.model->discipline;
  is_exact_ = true;
  looks_ahead_ = !history.promises.weak_order &&
                 (discipline == Discipline::oldest || discipline == Discipline::newest);
  instants_.load(history);
  numbers_.reset();
  values_.clear();
  intervals.clear();
  for (const Entry& entry : history.initial) note_add(entry.value, Atom::missing, 0);
  for (const Operation& op : history.operations) {
    const std::uint32_t last = instants_.of(static_cast<std::uint32_t>(intervals.size())).last;
    if (op.kind == OpKind::push_many) {
      for (const ListedEntry& item : lists[op.batch()].first(values_added(history, lists, op)))
        note_add(item.key, op.thread, last);
    } else if (op.kind != OpKind::pop_many && op.value != Atom::missing && op.result != Atom::no) {
      note_add(op.value, op.thread, last);
    }
    intervals.push_back({op.call, op.ret, static_cast<std::uint32_t>(intervals.size()), op.pending,
                         only_observes(*history.model, op)});
  }
  note_removals();
  lay_out_places();
  merge_unreturned();

  maps_.reset();
  initial = SharedMaps::empty;
  for (const Entry& entry : history.initial) {
    const State more = add(static_cast<Map>(initial), numbers_.find(entry.value));
    if (more == illegal) {  // the search itself will find where that shows
      looks_ahead_ = false;
      initial = add(static_cast<Map>(initial), numbers_.find(entry.value));
    } else {
      initial = more;
    }
  }
}

bool CollectionProblem::parts_neighbours(const SharedMaps::Item* newest,
                                         std::uint32_t value) const {
  const Value& added = values_[value];
  if (added.older != AtomIndex::none) return newest == nullptr || newest->value != added.older;
  if (newest == nullptr || values_[newest->value].newer == AtomIndex::none) return false;
  // A stack's value may come between two neighbours if it leaves before the second is added.
  return history_->model->discipline == Discipline::oldest ||
         added.leaves.first > values_[values_[newest->value].newer].added_by;
}

State CollectionProblem::add(Map contents, std::uint32_t value) {
  const Value& added = values_[value];
  // A queue's new value leaves after all the others, and a stack's before them.
  const bool is_queue = history_->model->discipline == Discipline::oldest;
  const std::uint32_t weight = is_queue ? added.leaves.first : ~added.leaves.last;
  const std::uint32_t most = is_queue ? added.leaves.last : ~added.leaves.first;
  if (looks_ahead_ && maps_.greatest_weight(contents) > most) return illegal;
  const SharedMaps::Item* last = maps_.last_below(contents, added.middle_place + half_range);
  if (looks_ahead_ && parts_neighbours(last, value)) return illegal;
  const bool follows = last != nullptr && last->key >= added.middle_place;
  return maps_.with(contents,
                    {follows ? last->key + 1 : added.middle_place, added.held_as, weight});
}

const SharedMaps::Item* CollectionProblem::next_out(Map contents, const Signature& operation,
                                                    const Value& range) const {
  const Discipline discipline = history_->model->discipline;
  const bool takes_first = discipline == Discipline::oldest || discipline == Discipline::least ||
                           operation.caller == Caller::thief;
  return takes_first ? maps_.first_from(contents, range.first_place)
                     : maps_.last_below(contents, range.end_place);
}

State CollectionProblem::remove(Map contents, const Signature& operation, Atom result) {
  const bool is_known = result != Atom::missing;
  const std::uint32_t value = is_known ? numbers_.find(result) : AtomIndex::none;
  if (is_known && value == AtomIndex::none) return illegal;
  const SharedMaps::Item* next = next_out(contents, operation, is_known ? values_[value] : Value{});
  if (next == nullptr || (is_known && next->value != value)) return illegal;
  return operation.writes() ? maps_.without(contents, next->key) : contents;
}

/// It may leave values out only if they might not all fit.
State CollectionProblem::push_many(Map contents, std::uint32_t number) {
  const Operation& op = history_->operations[number];
  const PromiseTable& promises = history_->promises;
  const std::span<const ListedEntry> given = (*lists_)[op.batch()];
  const std::size_t added = values_added(*history_, *lists_, op);
  if (promises.capacity != 0) {
    const std::size_t room =
        promises.capacity - std::min<std::size_t>(maps_.size(contents), promises.capacity);
    const bool may_stop =
        given.size() > room || (promises.weak_full && !instants_.is_alone(number));
    if (added > room || (added < given.size() && !may_stop)) return illegal;
  }
  State state = contents;
  for (std::size_t i = 0; i < added && state != illegal; ++i)
    state = add(static_cast<Map>(state), numbers_.find(given[i].key));
  return state;
}

State CollectionProblem::pop_many(Map contents, std::uint32_t number) {
  const Operation& op = history_->operations[number];
  const Signature& operation = history_->model->signature(op.kind);
  const auto removed = op.pending ? std::span<const ListedEntry>() : (*lists_)[op.result];
  const std::int64_t count =
      op.pending ? std::min<std::int64_t>(op.most() - op.version, maps_.size(contents))
                 : std::ssize(removed);
  State state = contents;
  for (std::int64_t i = 0; i < count && state != illegal; ++i)
    state = remove(static_cast<Map>(state), operation, op.pending ? Atom::missing : removed[i].key);
  const bool must_be_empty = count < op.most() && !may_seem_empty(*history_, instants_, number);
  return must_be_empty && state != SharedMaps::empty ? illegal : state;
}

State CollectionProblem::step(State state, std::uint32_t number, Time /*now*/) {
  const Operation& op = history_->operations[number];
  const Signature& operation = history_->model->signature(op.kind);
  const auto contents = static_cast<Map>(state);
  const std::uint32_t capacity = history_->promises.capacity;
  const bool is_full = capacity != 0 && maps_.size(contents) >= capacity;
  if (op.kind == OpKind::push_many) return push_many(contents, number);
  if (op.kind == OpKind::pop_many) return pop_many(contents, number);
  if (is_excused(*history_, instants_, number)) return state;
  if (op.result == Atom::no)
    return maps_.size(contents) >= history_->promises.fewest_when_full() ? state : illegal;
  if (op.result == Atom::null) return contents == SharedMaps::empty ? state : illegal;
  if (operation.effect == Effect::adds)
    return is_full ? illegal : add(contents, numbers_.find(op.value));
  return remove(contents, operation, op.result);
}

bool CollectionProblem::interchangeable(std::uint32_t a, std::uint32_t b, Time /*now*/) const {
  const auto call = [&](std::uint32_t number) {
    const Operation& op = history_->operations[number];
    const std::uint32_t given =
        op.kind == OpKind::pop_many ? AtomIndex::none : numbers_.find(op.value);
    const Atom value = given == AtomIndex::none ? op.value : numbers_[values_[given].held_as];
    return std::tuple(op.kind, value, op.result, op.batch(), op.version);
  };
  return call(a) == call(b);
}

std::size_t CollectionProblem::bytes() const {
  return maps_.bytes() + numbers_.bytes() + values_.size() * sizeof(Value) +
         intervals.size() * (sizeof(Interval) + sizeof(InstantRange));
}

}  // namespace hindsight
