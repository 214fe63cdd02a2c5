#include "checkers/witness/joint_excerpt.hpp"

#include <algorithm>
#include <tuple>

namespace hindsight {
namespace {

/// False if nothing is left of it by then.
bool cut_at(const History& history, Time end, Operation& op) {
  if (!op.pending && op.ret <= end) return true;
  op.pending = true;
  op.ret = op.call;
  op.result = Atom::missing;
  return op.call <= end && history.model->signature(op.kind).writes();
}

void restrict_batch(const JointExcerpt& excerpt, const History& history, Operation& op,
                    EntryLists& lists) {
  const std::span<const ListedEntry> given = history.lists[op.batch()];
  for (Atom* list : {&op.expect, &op.result}) {
    if (*list == Atom::missing) continue;
    for (std::size_t i = 0; i < given.size(); ++i) {
      if (excerpt.keys.contains(given[i].key)) lists.append(history.lists[*list][i]);
    }
    *list = lists.close();
  }
}

/// What `op` says of the excerpt's keys alone.
Operation restricted(const JointExcerpt& excerpt, const History& history, Operation op,
                     History& part) {
  const Signature& signature = history.model->signature(op.kind);
  if (signature.is_batch()) restrict_batch(excerpt, history, op, part.lists);
  if (!is_datum(op.result)) return op;
  if (signature.result == ResultType::entries) {
    for (const ListedEntry& entry : history.lists[op.result]) {
      if (excerpt.keys.contains(entry.key)) part.lists.append(entry);
    }
    op.result = part.lists.close();
  } else if (signature.result == ResultType::least_key && !excerpt.keys.contains(op.result)) {
    // It still found no key below that one.
    const auto less = [&](Atom a, Atom b) { return history.atoms.less(a, b); };
    if (!signature.takes_key()) {
      op.key = op.result;
      for (const auto& [key, unused] : excerpt.keys) op.key = std::min(op.key, key, less);
    }
    op.kind = OpKind::scan;
    op.expect = op.result;
    op.result = part.lists.close();
  }
  return op;
}

}  // namespace

bool JointExcerpt::can_lose_keys(const History& history) const {
  return std::ranges::none_of(wholes, [&](const Excerpt::Item& item) {
    return history.model->signature(item.op.kind).result == ResultType::count;
  });
}

std::vector<std::size_t> JointExcerpt::copy_to(const History& history, History& part) const {
  part.model = history.model;
  part.initial.clear();
  part.lists.clear();
  part.promises = {};
  if (history.promises.is_cache()) part.promises.make(OpKind::get, PromiseKind::best_effort);
  std::vector<Excerpt::Item> items;
  for (const auto& [name, item] : snapshots) items.push_back(item);
  for (const auto& [op, origin] : wholes) {
    if (op.kind == OpKind::snapshot_get && !keys.contains(op.key)) continue;
    items.push_back({restricted(*this, history, op, part), origin});
    if (op.pending && history.promises.weak.has(op.kind))
      part.promises.make(op.kind, PromiseKind::weak);
  }
  for (const auto& [key, excerpt] : keys) {
    if (excerpt.initial) part.initial.push_back(*excerpt.initial);
    items.insert(items.end(), excerpt.items.begin(), excerpt.items.end());
  }
  std::ranges::stable_sort(
      items, {}, [](const Excerpt::Item& item) { return std::pair(item.op.call, item.origin); });
  part.operations.clear();
  std::vector<std::size_t> origins;
  for (const auto& [op, origin] : items) {
    part.operations.push_back(op);
    origins.push_back(origin);
  }
  return origins;
}

JointExcerpt cut_history(const History& history, Projection& projection,
                         const std::vector<std::size_t>& wholes, Time end) {
  JointExcerpt excerpt;
  std::vector<bool> is_whole(history.operations.size());
  for (const std::size_t origin : wholes) {
    is_whole[origin] = true;
    const std::size_t instant = projection.instant_of(static_cast<std::uint32_t>(origin));
    Operation op = history.operations[instant];
    if (!cut_at(history, end, op)) continue;
    // A read of a snapshot may be later than the end, since it tells only of that instant.
    if (instant != origin) excerpt.snapshots.insert({op.snapshot(), {op, instant}});
    excerpt.wholes.push_back({instant != origin ? history.operations[origin] : op, origin});
  }
  std::size_t first = 0;
  std::size_t last = projection.size();
  if (excerpt.can_lose_keys(history)) {
    std::swap(first, last);
    for (const std::size_t origin : wholes) {
      const auto [from, to] = projection.reach_of(history.operations[origin]);
      first = std::min(first, from);
      last = std::max(last, to);
    }
  }
  for (std::size_t number = first; number < last; ++number) {
    const KeyHistory key = projection.history_of(number);
    Excerpt& kept = excerpt.keys[key.key] = {history.model};
    if (key.initial != nullptr) kept.initial = *key.initial;
    key.for_each([&](std::uint32_t i, Operation op) {
      const std::size_t origin = projection.parts()[i].origin;
      // The excerpt of a cache is restated again, which gives a silent insert its pending put.
      const bool is_doubt = op.pending && !history.operations[origin].pending;
      if (!is_whole[origin] && !is_doubt && cut_at(history, end, op))
        kept.items.push_back({op, origin});
    });
    std::ranges::stable_sort(kept.items, {}, [](const Excerpt::Item& item) {
      return std::pair(item.op.pending, item.op.ret);
    });
  }
  return excerpt;
}

Excerpt start_before(const Excerpt& key, Time time, std::size_t spared, bool keeps_anchor) {
  for (std::size_t anchor = key.finished(); anchor-- > 0;) {
    const Operation& op = key.items[anchor].op;
    const StateLeft left = key.model->state_left_by(op);
    if (op.ret >= time || left.value == Atom::missing || spared-- > 0) continue;
    Excerpt tail = start_at(key, anchor).value();
    if (keeps_anchor || !left.can_come_first) return tail;
    tail.items.erase(tail.items.begin());
    if (left.value != Atom::null)
      tail.initial = {op.key, left.value == Atom::yes ? Atom::missing : left.value};
    return tail;
  }
  return key;
}

}  // namespace hindsight
