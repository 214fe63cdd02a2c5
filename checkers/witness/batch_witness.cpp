#include "checkers/witness/batch_witness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "checkers/collections/batch_excerpt.hpp"
#include "checkers/collections/batches.hpp"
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

/// All of `failing`, if it does not fail with fewer values.
Unbatched smallest_failing(const History& failing, const CheckLimits& limits) {
  const Unbatched atomic = split_batches(failing, Splitting::only_weak);
  const BatchExcerpt excerpt(atomic.history);
  Checker checker;
  const auto judge = [&](const History& part, const CheckLimits& left) {
    return checker.check(part, left).verdict;
  };
  const std::optional<Unbatched> slice = first_failing_slice(atomic.history, limits, judge);
  std::vector<Atom> values = slice ? BatchExcerpt(slice->history).values() : excerpt.values();
  for (const bool keeps_empty_answers : {false, true}) {
    const auto fails_with = [&](const std::vector<Atom>& kept) {
      return judge(excerpt.with_only(kept, keeps_empty_answers).history, limits) ==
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
      Checker().check(apart.history, brief_limits(history, limits)).verdict != Verdict::violation)
    return torn_batch_witness(history, limits);
  Witness witness = find_collection_witness(apart.history, limits, [&](std::size_t part) {
    return describe_call(history, history.operations[apart.origins[part]]);
  });
  witness.map_origins([&](std::size_t part) { return apart.origins[part]; });
  return witness;
}

}  // namespace hindsight
