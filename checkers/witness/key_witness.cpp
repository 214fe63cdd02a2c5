#include "checkers/witness/key_witness.hpp"

#include <algorithm>

#include "checkers/sweeps/guarded_write.hpp"
#include "checkers/witness/alternatives.hpp"
#include "checkers/witness/reduction.hpp"
#include "checkers/witness/sentence.hpp"
#include "checkers/witness/window.hpp"

namespace hindsight {
namespace {

using Item = Excerpt::Item;

bool has_only_blind_writes(const Excerpt& excerpt) {
  return excerpt.model->has_guarded_writes &&
         std::none_of(excerpt.items.begin(), excerpt.items.end(),
                      [](const Item& item) { return (traits_of(item.op) & beyond_recency) != 0; });
}

/// How many operations have returned once the one from `origin` has.
std::size_t returns_up_to(const Excerpt& excerpt, std::size_t origin) {
  const auto item = std::find_if(excerpt.items.begin(), excerpt.items.end(),
                                 [&](const Item& other) { return other.origin == origin; });
  return std::min(static_cast<std::size_t>(item - excerpt.items.begin()) + 1, excerpt.finished());
}

/// The shortest failing tail that it finds, starting among the first `anchors` items.
Excerpt shortest_failing_tail(const Excerpt& excerpt, std::size_t anchors, ExcerptJudge& judge) {
  for (std::size_t back = 1; back <= anchors && !judge.is_out_of_time();) {
    const std::optional<Excerpt> tail = start_at(excerpt, anchors - back);
    if (tail && tail->items.size() < excerpt.items.size() && judge.fails(*tail)) return *tail;
    back += tail ? 1 + back / 4 : 1;
  }
  return excerpt;
}

/// Refuting a long key may take a long search, so this first tries its last part alone.
Verdict judge_tail_first(const Excerpt& excerpt, ExcerptJudge& judge) {
  constexpr std::size_t reach = 1000;
  const std::size_t end = excerpt.finished();
  for (std::size_t back = reach; end > 2 * reach && back < 2 * reach; ++back) {
    const std::optional<Excerpt> tail = start_at(excerpt, end - back);
    if (tail) return judge.fails(*tail) ? Verdict::violation : judge.judge(excerpt);
  }
  return judge.judge(excerpt);
}

/// The origins of the operations that a reader needs: the culprit, the last write before it, and
/// the latest write of each of a few alternatives.
std::vector<std::size_t> origins_worth_showing(const Excerpt& excerpt, const Witness& witness) {
  constexpr std::size_t most_alternatives = 6;
  const Item& culprit = excerpt.items[excerpt.finished() - 1];
  std::vector<std::size_t> origins{culprit.origin};
  if (const Item* last = last_write_before(excerpt, culprit.op)) origins.push_back(last->origin);
  if (witness.alternatives.size() > most_alternatives) return origins;
  for (const Operation& alternative : witness.alternatives) {
    const Item* latest = nullptr;
    for (const Item& item : excerpt.items) {
      const Atom stored =
          excerpt.signature(item.op).effect == Effect::removes ? Atom::null : item.op.value;
      const bool wrote_it = !excerpt.only_observes(item.op) && stored == alternative.result;
      if (wrote_it && (latest == nullptr || item.op.call > latest->op.call)) latest = &item;
    }
    if (latest != nullptr && !is_boolean(alternative.result)) origins.push_back(latest->origin);
  }
  return origins;
}

/// Drops reads and unseen writes, other than those `spared`.
void drop_irrelevant(Excerpt& excerpt, const std::vector<std::size_t>& spared,
                     ExcerptJudge& judge) {
  const auto drop = [&](const auto& is_droppable) {
    drop_needless(
        excerpt.items,
        [&](const Item& item) {
          return is_droppable(item.op) &&
                 std::find(spared.begin(), spared.end(), item.origin) == spared.end();
        },
        [&](const std::vector<Item>& rest) {
          return judge.fails({excerpt.model, excerpt.initial, rest});
        },
        [&] { return judge.is_out_of_time(); });
  };
  for (std::size_t before = 0; before != excerpt.items.size();) {
    before = excerpt.items.size();
    drop([&](const Operation& op) { return excerpt.only_observes(op); });
    drop([unseen = UnseenWrites(excerpt)](const Operation& op) { return unseen.contains(op); });
  }
}

Excerpt smallest(Excerpt excerpt, const Witness& witness, ExcerptJudge& judge) {
  const std::vector<std::size_t> spared = origins_worth_showing(excerpt, witness);
  drop_irrelevant(excerpt, spared, judge);
  const Operation& culprit = excerpt.items[excerpt.finished() - 1].op;
  if (!excerpt.model->has_guarded_writes || !excerpt.signature(culprit).returns_value())
    return excerpt;
  Excerpt blind = forget_write_results(excerpt);
  if (!judge.fails(blind)) return excerpt;
  drop_irrelevant(blind, spared, judge);
  return blind.items.size() < excerpt.items.size() ? blind : excerpt;
}

/// `excerpt` ends with its first impossible result.
Excerpt explain(const Excerpt& excerpt, ExcerptJudge& judge, const CheckLimits& limits,
                Witness& witness) {
  const Operation& culprit = excerpt.items[excerpt.finished() - 1].op;
  const auto earlier = std::count_if(
      excerpt.items.begin(), excerpt.items.end(),
      [&](const Item& item) { return !item.op.pending && item.op.ret < culprit.call; });
  const Excerpt tail = shortest_failing_tail(excerpt, static_cast<std::size_t>(earlier), judge);
  find_alternatives(excerpt, tail, judge, limits, witness);
  // If a get returned a stale value, a reader wants to see the put of that value. The tail starts
  // after that put, so the whole excerpt is reduced instead, unless the result is much longer.
  const bool shows_copies = is_datum(culprit.result) && has_only_blind_writes(excerpt);
  Excerpt result = smallest(shows_copies ? excerpt : tail, witness, judge);
  return shows_copies && result.items.size() > std::max<std::size_t>(tail.items.size(), 8)
             ? smallest(tail, witness, judge)
             : result;
}

/// Fills `witness` from `failing`, which is the whole of its key or a window on it.
void reduce(const Excerpt& failing, bool is_whole_key, std::size_t stuck, ExcerptJudge& judge,
            const CheckLimits& limits, const CallNamer& name, Witness& witness) {
  const FailingPrefix prefix = shortest_failing_prefix(
      failing.finished(), returns_up_to(failing, stuck),
      [&](std::size_t finished) { return judge_tail_first(cut_tail(failing, finished), judge); });
  Excerpt excerpt = cut_tail(failing, prefix.length);
  const std::size_t culprit = excerpt.items[prefix.length - 1].origin;
  if (prefix.is_shortest) excerpt = explain(excerpt, judge, limits, witness);

  std::sort(excerpt.items.begin(), excerpt.items.end(), [](const Item& a, const Item& b) {
    return std::tie(a.op.call, a.origin) < std::tie(b.op.call, b.origin);
  });
  excerpt.copy_to(witness.history);
  for (const Item& item : excerpt.items) {
    if (prefix.is_shortest && item.origin == culprit) witness.impossible = witness.origins.size();
    witness.origins.push_back(item.origin);
  }
  put_in_words(witness, is_whole_key ? &failing : nullptr, name);
}

/// The last resort. It takes less memory than the check of that key did.
void keep_whole_key(const History& history, std::vector<std::uint32_t> key, Witness& witness) {
  const std::vector<Operation>& operations = history.operations;
  std::ranges::sort(key, {},
                    [&](std::uint32_t index) { return std::pair(operations[index].call, index); });
  start_of_key(history, operations[key.front()].key).copy_to(witness.history);
  witness.origins.assign(key.begin(), key.end());
  witness.history.operations.reserve(key.size());
  for (const std::uint32_t index : key) witness.history.operations.push_back(operations[index]);
  put_in_words(witness, nullptr, {});
}

}  // namespace

Witness find_key_witness(const History& history, std::size_t stuck, const CheckLimits& limits,
                         const CallNamer& name) {
  // The reduction holds up to ten copies of an excerpt at once. The rest is for checking them.
  constexpr std::size_t copy_bytes_per_item = 10 * sizeof(Item);
  constexpr std::size_t bytes_per_item = copy_bytes_per_item + 512;
  constexpr std::size_t always_affordable = 256;
  Witness witness;
  witness.history.atoms = history.atoms;
  witness.history.exact_times = history.exact_times;
  const Atom key = history.operations.at(stuck).key;
  std::vector<std::uint32_t> indices = in_order_of_return(history, key);
  const std::size_t most_items =
      std::min(indices.size(), std::max(always_affordable, limits.bytes / bytes_per_item));
  CheckLimits left = limits;
  if (most_items > always_affordable) left.bytes -= most_items * copy_bytes_per_item;
  {
    ExcerptJudge judge(history, left);
    const bool fits = most_items == indices.size();
    const std::optional<Excerpt> failing =
        fits ? keep_one_key(history, key, indices)
             : find_failing_window(history, indices, stuck, most_items, judge);
    if (failing) {
      reduce(*failing, fits, stuck, judge, left, name, witness);
      return witness;
    }
  }
  keep_whole_key(history, std::move(indices), witness);
  return witness;
}

}  // namespace hindsight
