#include "checkers/testing/collection_histories.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "checkers/testing/dice.hpp"

namespace hindsight::testing {
namespace {

bool adds(const Operation& op) {
  return op.kind == OpKind::push || op.kind == OpKind::wait_push;
}

bool takes_from_front(const Model* model, OpKind kind) {
  return model == &models::queue || model == &models::priority_queue || kind == OpKind::steal;
}

bool goes_by_value(const Model* model) {
  return model == &models::priority_queue || model == &models::max_priority_queue;
}

class CollectionOracle {
 public:
  explicit CollectionOracle(const History& history) : history_(history) {}

  bool is_linearizable() {
    for (const Operation& op : history_.operations) {
      if (!add_steps(op)) return false;
    }
    if (steps_.size() > 64) throw std::length_error("too many operations for brute force");
    Held held;
    for (const Entry& entry : history_.initial) held.emplace_back(entry.value, Atom::missing);
    return can_go_on(0, held);
  }

 private:
  using Held = std::vector<std::pair<Atom, Atom>>;  // each value and its producer, oldest first

  /// What takes effect at one instant: a call, or one value of a weak batch.
  struct Step : Operation {
    bool is_overlapped = false;
  };

  /// False if it returned more than it was given or asked for.
  bool add_steps(const Operation& op) {
    const bool is_push = op.kind == OpKind::push_many;
    std::int64_t count = 0;
    if (is_push || op.kind == OpKind::pop_many) {
      const std::int64_t most = is_push ? std::ssize(history_.lists[op.batch()]) : op.most();
      count = op.pending ? most : count_returned(op);
      if (count < 0 || count > most) return false;
    }
    if (!history_.promises.weak.has(op.kind)) {
      steps_.push_back({op, overlaps_another(op)});
      return true;
    }
    for (std::size_t i = 0; std::cmp_less(i, count); ++i) steps_.push_back({single(op, i)});
    return true;
  }

  [[nodiscard]] std::int64_t count_returned(const Operation& batch) const {
    return batch.kind == OpKind::push_many ? static_cast<std::int64_t>(batch.result)
                                           : std::ssize(history_.lists[batch.result]);
  }

  /// The push or the pop of a batch's value at `place`.
  [[nodiscard]] Operation single(const Operation& batch, std::size_t place) const {
    Operation op{.call = batch.call, .ret = batch.ret, .thread = batch.thread};
    op.pending = batch.pending;
    op.kind = batch.kind == OpKind::push_many ? OpKind::push : OpKind::pop;
    if (op.kind == OpKind::push) op.value = history_.lists[batch.batch()][place].key;
    if (op.kind == OpKind::pop && !op.pending) op.result = history_.lists[batch.result][place].key;
    return op;
  }

  [[nodiscard]] bool overlaps_another(const Operation& op) const {
    return std::ranges::any_of(history_.operations, [&](const Operation& other) {
      return &other != &op && (op.pending || other.call <= op.ret) &&
             (other.pending || other.ret >= op.call);
    });
  }

  /// Whether no other value must come out before the one at `place`.
  [[nodiscard]] bool is_next(const Held& held, std::size_t place, OpKind kind) const {
    const auto rank = [&](std::size_t i) {
      return std::pair(goes_by_value(history_.model) ? held[i].first : Atom{0}, i);
    };
    for (std::size_t i = 0; i < held.size(); ++i) {
      const bool is_ordered = !history_.promises.weak_order || held[i].second == held[place].second;
      if (is_ordered && !history_.promises.any_order &&
          (takes_from_front(history_.model, kind) ? rank(i) < rank(place) : rank(i) > rank(place)))
        return false;
    }
    return true;
  }

  [[nodiscard]] bool may_refuse_with_room(const Step& op, const Held& held) const {
    if (history_.promises.capacity == 0) return !held.empty() || op.is_overlapped;
    return history_.promises.weak_full && op.is_overlapped;
  }

  [[nodiscard]] bool may_find_nothing(const Step& op, const Held& held) const {
    const bool is_closing = history_.atoms.as_string(op.thread) == "closing";
    return held.empty() || (history_.promises.weak_empty && op.is_overlapped) ||
           (history_.promises.any_empty && !is_closing);
  }

  /// Whether a batch may leave its `left` other values alone.
  [[nodiscard]] bool may_stop(const Step& batch, const Held& held, std::size_t left) const {
    if (left == 0) return true;
    if (batch.kind == OpKind::pop_many) return may_find_nothing(batch, held);
    const std::size_t capacity = history_.promises.capacity;
    return capacity == 0 || held.size() + left > capacity || may_refuse_with_room(batch, held);
  }

  [[nodiscard]] std::vector<Held> batch_outcomes(const Step& batch, const Held& held) const {
    const std::size_t most = batch.kind == OpKind::push_many
                                 ? history_.lists[batch.batch()].size()
                                 : static_cast<std::size_t>(batch.most());
    std::vector<Held> after;
    std::vector<Held> reached{held};
    for (std::size_t done = 0; !reached.empty(); ++done) {
      const bool is_last =
          done == most || (!batch.pending && std::cmp_equal(done, count_returned(batch)));
      for (const Held& now : std::exchange(reached, {})) {
        if ((is_last || batch.pending) && may_stop(batch, now, most - done)) after.push_back(now);
        if (is_last) continue;
        for (const Held& next : outcomes({single(batch, done)}, now)) reached.push_back(next);
      }
    }
    return after;
  }

  [[nodiscard]] std::vector<Held> outcomes(const Step& op, const Held& held) const {
    const PromiseTable& promises = history_.promises;
    const bool is_full = promises.capacity != 0 && held.size() >= promises.capacity;
    std::vector<Held> after;
    if (op.result == Atom::no) {
      if (is_full || may_refuse_with_room(op, held)) after.push_back(held);
    } else if (op.result == Atom::null) {
      if (may_find_nothing(op, held)) after.push_back(held);
    } else if (adds(op)) {
      if (!is_full) after.emplace_back(held).emplace_back(op.value, op.thread);
    } else {
      for (std::size_t i = 0; i < held.size(); ++i) {
        if (!is_next(held, i, op.kind) || (!op.pending && held[i].first != op.result)) continue;
        Held& rest = after.emplace_back(held);
        if (op.kind != models::Collection::peek)
          rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
      }
    }
    return after;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  bool can_go_on(std::uint64_t placed, const Held& held) {
    const std::vector<Step>& operations = steps_;
    Time first_due = latest_time;
    for (std::size_t i = 0; i < operations.size(); ++i) {
      if ((placed >> i & 1U) == 0 && !operations[i].pending)
        first_due = std::min(first_due, operations[i].ret);
    }
    if (first_due == latest_time) return true;
    if (!tried_.emplace(placed, held).second) return false;
    for (std::size_t i = 0; i < operations.size(); ++i) {
      if ((placed >> i & 1U) != 0 || operations[i].call > first_due) continue;
      const Step& op = operations[i];
      const bool is_batch = op.kind == OpKind::push_many || op.kind == OpKind::pop_many;
      for (const Held& after : is_batch ? batch_outcomes(op, held) : outcomes(op, held)) {
        if (can_go_on(placed | std::uint64_t{1} << i, after)) return true;
      }
    }
    return false;
  }

  const History& history_;
  std::vector<Step> steps_;
  std::set<std::pair<std::uint64_t, Held>> tried_;
};

/// Gives each operation the result that it has when they take effect in order.
class CollectionRun {
 public:
  CollectionRun(const CollectionShape& shape, EntryLists& lists, Dice& dice)
      : shape_(shape), lists_(lists), dice_(dice) {}

  Atom push() {
    const Atom value = next_value();
    held_.emplace(goes_by_value(shape_.model) ? static_cast<std::int64_t>(value) : pushes_, value);
    return value;
  }

  void make(Operation& op, int pushes_percent) {
    const bool is_deque = shape_.model == &models::work_deque;
    if (is_deque && op.thread != Atom{0}) {
      op.kind = OpKind::steal;
    } else if (shape_.batch_percent != 0 && dice_.percent(shape_.batch_percent)) {
      const int size = dice_.percent(3) ? 0 : 2 + dice_.below(2);
      return dice_.percent(pushes_percent) ? push_many(op, size) : pop_many(op, size);
    } else if (dice_.percent(pushes_percent)) {
      op.kind = OpKind::push;
      op.result = boolean_atom(!is_full());
      op.value = is_full() ? Atom{0} : push();
      return;
    } else {
      op.kind =
          !is_deque && dice_.percent(shape_.peek_percent) ? models::Collection::peek : OpKind::pop;
    }
    op.result = seems_empty() ? Atom::null : next_out(op.kind);
  }

 private:
  Atom next_value() {
    ++pushes_;
    // An odd multiplier makes the values distinct, and puts them in no order.
    const auto distinct = goes_by_value(shape_.model) ? pushes_ * 40'503'341 % (1 << 28) : pushes_;
    return Atom{shape_.values == 0 ? distinct : 1 + dice_.below(shape_.values)};
  }

  [[nodiscard]] bool is_full() const {
    return shape_.promises.capacity != 0 && held_.size() >= shape_.promises.capacity;
  }

  bool seems_empty() {
    return held_.empty() || (shape_.miss_percent != 0 && dice_.percent(shape_.miss_percent));
  }

  Atom next_out(OpKind kind) {
    const auto next = takes_from_front(shape_.model, kind) ? held_.begin() : std::prev(held_.end());
    const Atom value = next->second;
    if (kind != models::Collection::peek) held_.erase(next);
    return value;
  }

  void push_many(Operation& op, int size) {
    // With no stated capacity, it may run out of room anywhere.
    const int room = shape_.promises.capacity == 0 && dice_.percent(20) ? dice_.below(3) : size;
    int added = 0;
    for (int i = 0; i < size; ++i) {
      const bool fits = i < room && !is_full();
      lists_.append({fits ? push() : next_value()});
      added += fits ? 1 : 0;
    }
    op.kind = OpKind::push_many;
    op.expect = lists_.close();
    op.result = Atom{added};
  }

  void pop_many(Operation& op, int most) {
    op.kind = OpKind::pop_many;
    op.value = Atom{most};
    op.expect = lists_.close();
    for (; most > 0 && !seems_empty(); --most) lists_.append({next_out(op.kind)});
    op.result = lists_.close();
  }

  const CollectionShape& shape_;
  EntryLists& lists_;
  Dice& dice_;
  std::multimap<std::int64_t, Atom> held_;
  std::int64_t pushes_ = 0;
};

std::size_t values_given(const History& history) {
  std::size_t count = 0;
  for (const Operation& op : history.operations) {
    if (op.kind == OpKind::push_many) count += history.lists[op.batch()].size();
    if (adds(op)) ++count;
  }
  return count;
}

/// Changes how many values a batch moved, or their order, or trades one for that of another call.
void disturb_batch(History& history, Operation& op, Operation& other, Dice& dice) {
  const int way = dice.below(4);
  if (op.kind == OpKind::push_many && way == 0) {
    op.result = Atom{static_cast<std::int64_t>(op.result) + (dice.percent(75) ? -1 : 1)};
    return;
  }
  Atom& list = op.kind == OpKind::push_many ? op.expect : op.result;
  std::vector<ListedEntry> items(history.lists[list].begin(), history.lists[list].end());
  if (items.empty()) return;
  Atom& traded = op.kind == OpKind::push_many ? other.value : other.result;
  if (way == 0) {
    items.pop_back();
  } else if (way == 1 && op.kind == OpKind::push_many) {
    items.push_back({Atom{-1 - dice.below(1000)}});
  } else if (way == 1) {
    op.value = Atom{std::max<std::int64_t>(0, op.most() + (dice.percent(85) ? 1 : -1))};
  } else if (other.batch() == Atom::missing && is_datum(traded)) {
    std::swap(items[dice.below(items.size())].key, traded);
  } else {
    std::swap(items.front(), items.back());
  }
  list = history.lists.add(items);
}

void disturb_collection(History& history, Dice& dice) {
  const auto any = [&]() -> Operation& {
    return history.operations[static_cast<std::size_t>(dice.below(std::ssize(history.operations)))];
  };
  Operation& op = any();
  Operation& other = any();
  const int way = dice.below(8);
  if (way < 2 || op.pending) {
    op.call += dice.below(13) - 6;
    op.ret = op.call + (op.pending ? 0 : dice.below(4));
  } else if (op.batch() != Atom::missing) {
    disturb_batch(history, op, other, dice);
  } else if (other.batch() != Atom::missing) {
    if (!other.pending) disturb_batch(history, other, op, dice);
  } else if (adds(op)) {
    if (way == 2 && op.value != Atom{0}) op.result = boolean_atom(op.result == Atom::no);
    if (way > 2 && adds(other) && op.result == other.result) std::swap(op.value, other.value);
  } else if (adds(other)) {
    op.result = way < 5 ? Atom::null : other.value;
  } else if (!other.pending) {
    std::swap(op.result, other.result);
  }
}

}  // namespace

History random_collection_history(const CollectionShape& shape, std::uint64_t seed) {
  Dice dice(seed);
  History history{.model = shape.model, .promises = shape.promises};
  std::vector<Time> free_from(static_cast<std::size_t>(shape.threads));
  std::vector<std::pair<Time, std::size_t>> effects;
  for (int i = 0; i < shape.operations; ++i) {
    const auto thread = std::ranges::min_element(free_from);
    const Time call = *thread + dice.below(shape.longest + 1);
    const Time effect = call + dice.below(shape.longest + 1);
    *thread = effect + dice.below(shape.longest + 1) + 1;
    effects.emplace_back(effect, history.operations.size());
    history.operations.push_back(
        {.call = call, .ret = *thread - 1, .thread = Atom{thread - free_from.begin()}});
  }
  Time end = std::ranges::max(free_from);
  for (int i = 0; i < shape.closing_calls; ++i, end += 2) {
    effects.emplace_back(end, history.operations.size());
    history.operations.push_back(
        {.call = end, .ret = end + 1, .thread = history.atoms.string(closing_thread)});
  }
  std::ranges::sort(effects);
  CollectionRun run(shape, history.lists, dice);
  for (int i = 0; i < shape.initial; ++i) history.initial.push_back({.value = run.push()});
  for (const auto& [time, index] : effects) {
    Operation& op = history.operations[index];
    run.make(op, std::cmp_less(index, shape.operations) ? shape.push_percent : 0);
    if (op.result == Atom::no || !dice.percent(shape.pending_percent)) continue;
    op.pending = true;
    op.result = Atom::missing;
    op.ret = op.call;
  }
  return history;
}

History border_collection_history(const Model* model, std::uint64_t seed) {
  Dice dice(~seed);
  const auto sometimes = [&](int value) { return dice.percent(25) ? value : 0; };
  CollectionShape shape{.model = model};
  shape.operations = 4 + dice.below(11);
  shape.threads = 2 + dice.below(3);
  shape.longest = 1 + dice.below(4);
  shape.values = dice.percent(10) ? 3 : 0;
  shape.initial = sometimes(2);
  shape.push_percent = model == &models::work_deque ? 75 : 45 + dice.below(20);
  shape.peek_percent = sometimes(50);
  shape.pending_percent = sometimes(20);
  const int capacity = std::max(shape.initial, 1 + dice.below(3));
  shape.promises.capacity = static_cast<std::uint32_t>(sometimes(capacity));
  for (const CollectionPromise& promise : collection_promises)
    shape.promises.*promise.is_weak = dice.percent(20);
  History history = random_collection_history(shape, seed);
  for (int times = 1 + dice.below(3); times > 0; --times) disturb_collection(history, dice);
  return history;
}

History border_batch_history(const Model* model, std::uint64_t seed) {
  Dice dice(~seed);
  const auto sometimes = [&](int value) { return dice.percent(25) ? value : 0; };
  CollectionShape shape{.model = model};
  shape.operations = 3 + dice.below(6);
  shape.threads = 2 + dice.below(2);
  shape.longest = 1 + dice.below(4);
  shape.values = dice.percent(10) ? 3 : 0;
  shape.initial = sometimes(2);
  shape.push_percent = 55 + dice.below(20);
  shape.peek_percent = sometimes(30);
  shape.pending_percent = sometimes(25);
  shape.batch_percent = dice.percent(15) ? 0 : 60;
  shape.closing_calls = dice.below(3);
  shape.promises.capacity = static_cast<std::uint32_t>(sometimes(2 + dice.below(3)));
  for (const CollectionPromise& promise : collection_promises) {
    const std::vector<PromiseKind> choices = promise.choices();
    if (dice.percent(45)) promise.make(shape.promises, choices[dice.below(choices.size())]);
  }
  for (const OpKind kind : {OpKind::push_many, OpKind::pop_many}) {
    if (dice.percent(35)) shape.promises.make(kind, PromiseKind::weak);
  }
  if (shape.promises.any_empty) shape.miss_percent = 35;
  History history = random_collection_history(shape, seed);
  constexpr std::size_t most_values = 8;  // brute force may try each of their orders
  while (values_given(history) > most_values) {
    --shape.operations;
    history = random_collection_history(shape, seed);
  }
  for (int times = 1 + dice.below(3); times > 0; --times) disturb_collection(history, dice);
  return history;
}

bool brute_force_collection(const History& history) {
  return CollectionOracle(history).is_linearizable();
}

}  // namespace hindsight::testing
