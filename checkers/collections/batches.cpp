#include "checkers/collections/batches.hpp"

#include <algorithm>

namespace hindsight {
namespace {

bool is_batch(const History& history, const Operation& op) {
  return history.model->signature(op.kind).is_batch();
}

class Splitter {
 public:
  explicit Splitter(const History& history)
      : history_(history), split_{empty_like(history)}, values_(history.initial.size()) {
    split_.history.initial = history.initial;
    for (const Operation& op : history.operations)
      values_ += op.kind == OpKind::push_many ? history.lists[op.batch()].size() : 1;
  }

  Unbatched split(Splitting splitting) && {
    for (origin_ = 0; origin_ < history_.operations.size(); ++origin_) {
      const Operation& op = history_.operations[origin_];
      if (!is_batch(history_, op)) {
        add(op);
      } else if (splitting == Splitting::only_weak && !history_.promises.weak.has(op.kind)) {
        add(op);
        if (split_.history.lists.empty()) split_.history.lists = history_.lists;
      } else {
        add_parts(op);
      }
    }
    return std::move(split_);
  }

 private:
  void add(const Operation& op) {
    split_.history.operations.push_back(op);
    split_.origins.push_back(origin_);
  }

  void add_part(Operation op, OpKind kind, Atom value, Atom result) {
    op.kind = kind;
    op.expect = Atom::missing;
    op.value = value;
    op.result = result;
    add(op);
  }

  void add_parts(const Operation& op) {
    const std::size_t before = split_.origins.size();
    if (op.kind == OpKind::push_many) {
      const auto added =
          history_.lists[op.batch()].first(values_added(history_, history_.lists, op));
      for (const ListedEntry& item : added) add_part(op, OpKind::push, item.key, Atom::missing);
    } else if (op.pending) {
      for (auto left = std::min<std::size_t>(op.most(), values_); left > 0; --left)
        add_part(op, OpKind::pop, Atom::missing, Atom::missing);
    } else {
      const std::span<const ListedEntry> removed = history_.lists[op.result];
      for (const ListedEntry& item : removed) add_part(op, OpKind::pop, Atom::missing, item.key);
      if (std::ssize(removed) < op.most() && !history_.promises.weak.has(op.kind))
        add_part(op, OpKind::pop, Atom::missing, Atom::null);
    }
    // It still overlaps other calls, which can excuse their answers.
    if (split_.origins.size() == before) {
      Operation idle = op;
      idle.ret = op.pending ? latest_time : op.ret;
      idle.pending = false;
      add_part(idle, OpKind::pop, Atom::missing, Atom::missing);
    }
  }

  const History& history_;
  Unbatched split_;
  std::size_t values_;  // no fewer than were ever added
  std::uint32_t origin_ = 0;
};

}  // namespace

bool has_batches(const History& history) {
  return !history.lists.empty() && history.model->is_collection() &&
         std::ranges::any_of(history.operations,
                             [&](const Operation& op) { return is_batch(history, op); });
}

bool has_atomic_batches(const History& history) {
  return std::ranges::any_of(history.operations, [&](const Operation& op) {
    return is_batch(history, op) && !history.promises.weak.has(op.kind);
  });
}

CheckLimits brief_limits(const History& history, CheckLimits limits) {
  constexpr std::uint64_t head_start = 20'000;
  constexpr std::uint64_t steps_per_operation = 256;
  if (has_atomic_batches(history))
    limits.steps =
        std::min(limits.steps, head_start + steps_per_operation * history.operations.size());
  return limits;
}

std::optional<std::size_t> first_overlong_batch(const History& history) {
  for (std::size_t i = 0; i < history.operations.size(); ++i) {
    const Operation& op = history.operations[i];
    if (op.pending) continue;
    if (op.kind == OpKind::pop_many && std::ssize(history.lists[op.result]) > op.most()) return i;
    if (op.kind == OpKind::push_many &&
        values_added(history, history.lists, op) > history.lists[op.batch()].size())
      return i;
  }
  return std::nullopt;
}

Unbatched split_batches(const History& history, Splitting splitting) {
  return Splitter(history).split(splitting);
}

std::size_t values_added(const History& history, const EntryLists& lists, const Operation& push) {
  if (push.pending) return lists[push.batch()].size() - static_cast<std::size_t>(push.version);
  return static_cast<std::size_t>(history.atoms.as_integer(push.result).value_or(-1));
}

bool next_guess(History& history, Atom key) {
  for (Operation& op : history.operations) {
    if (!op.pending || op.key != key || !is_batch(history, op)) continue;
    // A pop_many may stop early only where the collection may seem empty.
    const std::int64_t choices = op.kind == OpKind::push_many
                                     ? std::ssize(history.lists[op.batch()])
                                     : (history.promises.weak_empty ? op.most() : 1);
    if (++op.version < choices) return true;
    op.version = 0;
  }
  return false;
}

}  // namespace hindsight
