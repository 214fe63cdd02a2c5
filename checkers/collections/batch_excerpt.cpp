#include "checkers/collections/batch_excerpt.hpp"

#include <algorithm>
#include <iterator>
#include <unordered_set>
#include <utility>

namespace hindsight {

bool BatchExcerpt::can_lose_values() const {
  return std::ranges::none_of(history_.operations, [&](const Operation& op) {
    return op.pending && op.kind == OpKind::pop_many;
  });
}

std::vector<Atom> BatchExcerpt::values() const {
  std::vector<std::pair<Time, Atom>> adds;
  adds.reserve(history_.initial.size());
  for (const Entry& entry : history_.initial) adds.emplace_back(earliest_time, entry.value);
  for (const Operation& op : history_.operations) {
    if (op.kind == OpKind::push || op.kind == OpKind::wait_push)
      adds.emplace_back(op.call, op.value);
    if (op.kind != OpKind::push_many) continue;
    for (const ListedEntry& item : history_.lists[op.batch()]) adds.emplace_back(op.call, item.key);
  }
  std::ranges::stable_sort(adds, {}, &std::pair<Time, Atom>::first);
  std::unordered_set<Atom> listed;
  std::vector<Atom> values;
  for (const auto& [call, value] : adds) {
    if (listed.insert(value).second) values.push_back(value);
  }
  return values;
}

template <class IsKept>
bool BatchExcerpt::cut(Operation& op, const IsKept& is_kept, bool says_empty,
                       EntryLists& lists) const {
  const auto keep = [&](std::span<const ListedEntry> items) {
    for (const ListedEntry& item : items) {
      if (is_kept(item.key)) lists.append(item);
    }
    return lists.close();
  };
  if (op.kind == OpKind::push_many) {
    op.expect = keep(history_.lists[op.batch()].first(values_added(history_, history_.lists, op)));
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

Unbatched BatchExcerpt::with_only(std::vector<Atom> kept, bool keeps_empty_answers) const {
  Unbatched part{empty_like(history_)};
  PromiseTable& promises = part.history.promises;
  promises.capacity = 0;
  promises.weak_empty = promises.any_empty = false;
  std::ranges::sort(kept);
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

// Each half is cut from the last excerpt, so that a slice does not cost a pass over the history.
// NOLINTNEXTLINE(misc-no-recursion)
std::optional<Unbatched> first_failing_slice(const History& history, const CheckLimits& limits,
                                             const SliceJudge& judge) {
  constexpr std::size_t most_values = 64;
  constexpr std::size_t fewest_to_halve = 16;
  constexpr std::uint64_t most_steps = 20'000;
  const BatchExcerpt excerpt(history);
  // The excerpts that are open at once add up to about twice the history.
  if (!excerpt.can_lose_values() || limits.exceeded(0, 2 * history.bytes()) != Limit::none)
    return std::nullopt;
  const std::vector<Atom> values = excerpt.values();
  if (values.size() <= most_values) {
    Unbatched slice = excerpt.with_only(values, false);
    CheckLimits brief = limits;
    brief.steps = std::min(limits.steps, most_steps);
    const Verdict verdict = judge(slice.history, brief);
    if (verdict == Verdict::violation) return slice;
    if (verdict == Verdict::linearizable || values.size() < fewest_to_halve) return std::nullopt;
  }
  // The halves overlap, for a fault in the middle.
  const auto margin = static_cast<std::ptrdiff_t>(std::min(values.size(), most_values) / 8);
  const auto middle = values.begin() + std::ssize(values) / 2;
  for (const auto& [first, last] :
       {std::pair(values.begin(), middle + margin), std::pair(middle - margin, values.end())}) {
    const Unbatched half = excerpt.with_only({first, last}, false);
    std::optional<Unbatched> slice = first_failing_slice(half.history, limits, judge);
    if (!slice) continue;
    for (std::uint32_t& origin : slice->origins) origin = half.origins[origin];
    return slice;
  }
  return std::nullopt;
}

}  // namespace hindsight
