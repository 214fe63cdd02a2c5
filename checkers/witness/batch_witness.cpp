#include "checkers/witness/batch_witness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "checkers/collections/batches.hpp"
#include "checkers/collections/instants.hpp"
#include "checkers/witness/collection_witness.hpp"
#include "checkers/witness/reduction.hpp"

namespace hindsight {
namespace {

Witness overlong_witness(const History& history, std::size_t origin) {
  Operation op = history.operations[origin];
  Witness witness{.history = empty_like(history), .origins = {origin}, .impossible = 0};
  const char* fault = "more values than it was asked for";
  if (op.kind == OpKind::push_many) {
    const bool is_negative = history.atoms.as_integer(op.result).value_or(0) < 0;
    fault = is_negative ? "not a count of values" : "more values than it was given";
  }
  witness.sentence = fmt::format("{} returned {}, which is {}", describe_call(history, op),
                                 describe_result(history, op), fault);
  op.expect = witness.history.lists.add(history.lists[op.batch()]);
  if (op.kind == OpKind::pop_many) op.result = witness.history.lists.add(history.lists[op.result]);
  witness.history.operations.push_back(op);
  return witness;
}

/// A history in which only the atomic batches are whole, less some values. A legal order stays
/// legal without a value, unless some push lacked room or some pending batch took a number of them.
class BatchExcerpt {
 public:
  explicit BatchExcerpt(const History& history) : history_(history) { instants_.load(history); }

  [[nodiscard]] bool can_lose_values() const {
    return std::ranges::none_of(history_.operations, [&](const Operation& op) {
      return op.pending && op.kind == OpKind::pop_many;
    });
  }

  [[nodiscard]] std::vector<Atom> values() const {
    std::set<Atom> all;
    for (const Entry& entry : history_.initial) all.insert(entry.value);
    for (const Operation& op : history_.operations) {
      if (op.kind == OpKind::push || op.kind == OpKind::wait_push) all.insert(op.value);
      if (op.kind != OpKind::push_many) continue;
      for (const ListedEntry& item : history_.lists[op.batch()]) all.insert(item.key);
    }
    return {all.begin(), all.end()};
  }

  /// `kept` ascends. The result has no capacity, and no answer that is excused or says "full".
  Unbatched with_only(const std::vector<Atom>& kept, bool keeps_empty_answers) const {
    Unbatched part{empty_like(history_)};
    PromiseTable& promises = part.history.promises;
    promises.capacity = 0;
    promises.weak_empty = promises.any_empty = false;
    const auto is_kept = [&](Atom value) { return std::ranges::binary_search(kept, value); };
    std::ranges::copy_if(history_.initial, std::back_inserter(part.history.initial), is_kept,
                         &Entry::value);
    for (std::uint32_t i = 0; i < history_.operations.size(); ++i) {
      Operation op = history_.operations[i];
      const bool says_empty = keeps_empty_answers && !may_seem_empty(history_, instants_, i);
      if (!cut(op, is_kept, says_empty, part.history.lists)) continue;
      part.history.operations.push_back(op);
      part.origins.push_back(i);
    }
    return part;
  }

 private:
  /// False if nothing is left of it.
  template <class IsKept>
  bool cut(Operation& op, const IsKept& is_kept, bool says_empty, EntryLists& lists) const {
    const auto keep = [&](std::span<const ListedEntry> items) {
      for (const ListedEntry& item : items) {
        if (is_kept(item.key)) lists.append(item);
      }
      return lists.close();
    };
    if (op.kind == OpKind::push_many) {
      op.expect =
          keep(history_.lists[op.batch()].first(values_added(history_, history_.lists, op)));
      if (!op.pending) op.result = Atom{std::ssize(lists[op.batch()])};
      return !lists[op.batch()].empty();
    }
    if (op.kind == OpKind::pop_many) {
      const bool was_short = says_empty && std::ssize(history_.lists[op.result]) < op.most();
      op.expect = lists.close();
      op.result = keep(history_.lists[op.result]);
      if (!was_short) op.value = Atom{std::ssize(lists[op.result])};
      return op.most() > 0;
    }
    if (op.value != Atom::missing) return op.result != Atom::no && is_kept(op.value);
    return op.result == Atom::null ? says_empty : op.pending || is_kept(op.result);
  }

  const History& history_;
  Instants instants_;
};

/// All of `failing`, if it does not fail with fewer values.
Unbatched smallest_failing(const History& failing, const CheckLimits& limits) {
  const Unbatched atomic = split_batches(failing, Splitting::only_weak);
  const BatchExcerpt excerpt(atomic.history);
  Checker checker;
  std::vector<Atom> values = excerpt.values();
  for (const bool keeps_empty_answers : {false, true}) {
    const auto fails_with = [&](const std::vector<Atom>& kept) {
      return checker.check(excerpt.with_only(kept, keeps_empty_answers).history, limits).verdict ==
             Verdict::violation;
    };
    if (!excerpt.can_lose_values() || !fails_with(values)) continue;
    drop_needless(
        values, [](Atom /*value*/) { return true; }, fails_with,
        [&] { return limits.exceeded(0, 0) != Limit::none; });
    Unbatched part = excerpt.with_only(values, keeps_empty_answers);
    for (std::uint32_t& origin : part.origins) origin = atomic.origins[origin];
    return part;
  }
  Unbatched whole{failing};
  for (std::uint32_t i = 0; i < failing.operations.size(); ++i) whole.origins.push_back(i);
  return whole;
}

/// For a history whose values pass one by one.
Witness torn_batch_witness(const History& history, CheckLimits limits) {
  limits.steps =
      std::min<std::uint64_t>(limits.steps, 2'000'000 + 2000 * history.operations.size());
  const Unbatched part = smallest_failing(history, limits);
  std::vector<std::size_t> order(part.origins.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t i) { return part.history.operations[i].call; });
  Witness witness{.history = part.history};
  witness.history.operations.clear();
  for (const std::size_t i : order) {
    witness.history.operations.push_back(part.history.operations[i]);
    witness.origins.push_back(part.origins[i]);
  }
  witness.impossible = first_impossible(witness.history, limits);
  const char* rule = "order of the operations explains";
  if (!witness.impossible) {
    witness.sentence = fmt::format("No {} their results with each batch at one instant", rule);
    return witness;
  }
  const Operation& blamed = history.operations[witness.origins[*witness.impossible]];
  witness.sentence = fmt::format(
      "{} {}, which no {} with each batch at one instant", describe_call(history, blamed),
      blamed.result == Atom::missing ? "returned" : "returned " + describe_result(history, blamed),
      rule);
  return witness;
}

}  // namespace

Witness find_batch_witness(const History& history, const CheckLimits& limits) {
  if (const auto overlong = first_overlong_batch(history))
    return overlong_witness(history, *overlong);
  const Unbatched apart = split_batches(history, Splitting::all);
  if (has_atomic_batches(history) &&
      Checker().check(apart.history, limits_when_split(history, limits)).verdict !=
          Verdict::violation)
    return torn_batch_witness(history, limits);
  Witness witness = find_collection_witness(apart.history, limits, [&](std::size_t part) {
    return describe_call(history, history.operations[apart.origins[part]]);
  });
  witness.map_origins([&](std::size_t part) { return apart.origins[part]; });
  return witness;
}

}  // namespace hindsight
