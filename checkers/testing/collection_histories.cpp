#include "checkers/testing/collection_histories.hpp"

#include <algorithm>
#include <map>
#include <set>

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
    Held held;
    for (const Entry& entry : history_.initial) held.emplace_back(entry.value, Atom::missing);
    return can_go_on(0, held);
  }

 private:
  using Held = std::vector<std::pair<Atom, Atom>>;  // each value and its producer, oldest first

  [[nodiscard]] bool overlaps_another(const Operation& op) const {
    return std::ranges::any_of(history_.operations, [&](const Operation& other) {
      return &other != &op && other.call <= op.ret && (other.pending || other.ret >= op.call);
    });
  }

  /// Whether no other value must come out before the one at `place`.
  [[nodiscard]] bool is_next(const Held& held, std::size_t place, OpKind kind) const {
    const auto rank = [&](std::size_t i) {
      return std::pair(goes_by_value(history_.model) ? held[i].first : Atom{0}, i);
    };
    for (std::size_t i = 0; i < held.size(); ++i) {
      const bool is_ordered = !history_.promises.weak_order || held[i].second == held[place].second;
      if (is_ordered &&
          (takes_from_front(history_.model, kind) ? rank(i) < rank(place) : rank(i) > rank(place)))
        return false;
    }
    return true;
  }

  [[nodiscard]] bool may_refuse_with_room(const Operation& op, const Held& held) const {
    if (history_.promises.capacity == 0) return !held.empty() || overlaps_another(op);
    return history_.promises.weak_full && overlaps_another(op);
  }

  [[nodiscard]] std::vector<Held> outcomes(const Operation& op, const Held& held) const {
    const PromiseTable& promises = history_.promises;
    const bool is_full = promises.capacity != 0 && held.size() >= promises.capacity;
    std::vector<Held> after;
    if (op.result == Atom::no) {
      if (is_full || may_refuse_with_room(op, held)) after.push_back(held);
    } else if (op.result == Atom::null) {
      if (held.empty() || (promises.weak_empty && overlaps_another(op))) after.push_back(held);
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
  bool can_go_on(std::uint32_t placed, const Held& held) {
    const std::vector<Operation>& operations = history_.operations;
    Time first_due = latest_time;
    for (std::size_t i = 0; i < operations.size(); ++i) {
      if ((placed >> i & 1U) == 0 && !operations[i].pending)
        first_due = std::min(first_due, operations[i].ret);
    }
    if (first_due == latest_time) return true;
    if (!tried_.emplace(placed, held).second) return false;
    for (std::size_t i = 0; i < operations.size(); ++i) {
      if ((placed >> i & 1U) != 0 || operations[i].call > first_due) continue;
      for (const Held& after : outcomes(operations[i], held)) {
        if (can_go_on(placed | 1U << i, after)) return true;
      }
    }
    return false;
  }

  const History& history_;
  std::set<std::pair<std::uint32_t, Held>> tried_;
};

/// Gives each operation the result that it has when they take effect in order.
class CollectionRun {
 public:
  CollectionRun(const CollectionShape& shape, Dice& dice) : shape_(shape), dice_(dice) {}

  Atom push() {
    ++pushes_;
    // An odd multiplier makes the values distinct, and puts them in no order.
    const auto distinct = goes_by_value(shape_.model) ? pushes_ * 40'503'341 % (1 << 28) : pushes_;
    const Atom value{shape_.values == 0 ? distinct : 1 + dice_.below(shape_.values)};
    held_.emplace(goes_by_value(shape_.model) ? static_cast<std::int64_t>(value) : pushes_, value);
    return value;
  }

  void make(Operation& op) {
    const bool is_deque = shape_.model == &models::work_deque;
    if (is_deque && op.thread != Atom{0}) {
      op.kind = OpKind::steal;
    } else if (dice_.percent(shape_.push_percent)) {
      const bool is_full =
          shape_.promises.capacity != 0 && held_.size() >= shape_.promises.capacity;
      op.kind = OpKind::push;
      op.value = is_full ? Atom{0} : push();
      op.result = boolean_atom(!is_full);
      return;
    } else {
      op.kind =
          !is_deque && dice_.percent(shape_.peek_percent) ? models::Collection::peek : OpKind::pop;
    }
    op.result = Atom::null;
    if (held_.empty()) return;
    const auto next =
        takes_from_front(shape_.model, op.kind) ? held_.begin() : std::prev(held_.end());
    op.result = next->second;
    if (op.kind != models::Collection::peek) held_.erase(next);
  }

 private:
  const CollectionShape& shape_;
  Dice& dice_;
  std::multimap<std::int64_t, Atom> held_;
  std::int64_t pushes_ = 0;
};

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
  std::ranges::sort(effects);
  CollectionRun run(shape, dice);
  for (int i = 0; i < shape.initial; ++i) history.initial.push_back({.value = run.push()});
  for (const auto& [time, index] : effects) {
    Operation& op = history.operations[index];
    run.make(op);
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

bool brute_force_collection(const History& history) {
  return CollectionOracle(history).is_linearizable();
}

}  // namespace hindsight::testing
