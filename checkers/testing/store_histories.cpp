#include "checkers/testing/store_histories.hpp"

#include <algorithm>
#include <vector>

#include "checkers/testing/dice.hpp"
#include "checkers/testing/random_history.hpp"

namespace hindsight::testing {
namespace {

/// Null, or a value that the key started with or that some call gave it.
Atom plausible_value(const History& history, Atom key, Dice& dice) {
  std::vector<Atom> values{Atom::null};
  for (const Entry& entry : history.initial) {
    if (entry.key == key) values.push_back(entry.value);
  }
  for (const Operation& op : history.operations) {
    if (op.key == key && history.model->signature(op.kind).takes_value())
      values.push_back(op.value);
    if (op.kind != OpKind::write_batch) continue;
    for (const ListedEntry& write : history.lists[op.batch()]) {
      if (write.key == key) values.push_back(write.value);
    }
  }
  return values[dice.below(values.size())];
}

void misread_listed_key(const History& history, const Operation& op,
                        std::vector<ListedEntry>& shown, Dice& dice) {
  const std::span<const ListedEntry> asked = history.lists[op.batch()];
  if (shown.size() != asked.size()) return;
  if (shown.empty() || dice.percent(3)) {
    shown.resize(shown.empty() ? 1 : shown.size() - 1, {Atom::null});
    return;
  }
  const std::size_t place = dice.below(shown.size());
  shown[place].key = plausible_value(history, asked[place].key, dice);
}

void misread_entry(const History& history, const Operation& op, std::vector<ListedEntry>& shown,
                   Dice& dice) {
  const bool repeats =
      !shown.empty() && dice.percent(history.promises.best_effort.has(op.kind) ? 70 : 5);
  const Atom key = repeats ? shown[dice.below(shown.size())].key : Atom{dice.below(3)};
  const Atom value = plausible_value(history, key, dice);
  if (!repeats) std::erase_if(shown, [&](const ListedEntry& entry) { return entry.key == key; });
  if (value != Atom::null) shown.push_back({key, value});
  if (!repeats || dice.percent(50)) std::ranges::stable_sort(shown, {}, &ListedEntry::key);
}

/// False if the history has no read of values.
bool misread(History& history, Dice& dice) {
  std::vector<Operation*> reads;
  for (Operation& op : history.operations) {
    const Signature& called = history.model->signature(op.kind);
    if (!op.pending && !called.writes() && (called.returns_list() || called.returns_value()))
      reads.push_back(&op);
  }
  if (reads.empty()) return false;
  Operation& op = *reads[dice.below(reads.size())];
  if (!history.model->signature(op.kind).returns_list()) {
    op.result = plausible_value(history, op.key, dice);
    return true;
  }
  std::vector<ListedEntry> shown(history.lists[op.result].begin(), history.lists[op.result].end());
  (op.kind == OpKind::multi_get ? misread_listed_key : misread_entry)(history, op, shown, dice);
  op.result = history.lists.add(shown);
  return true;
}

}  // namespace

History small_store_history(OpKind subject, PromiseKind promise, std::uint64_t seed) {
  using enum OpKind;
  Dice dice(3 * seed);
  HistoryShape shape = small_shape(&models::map, seed);
  shape.keys = 2 + dice.below(2);
  shape.operations = 5 + dice.below(7);
  shape.pending_percent /= 2;
  shape.stall_percent = 20;
  shape.kinds = {put, dice.percent(50) ? write_batch : insert};
  PromiseTable promises;
  for (const Signature& operation : shape.model->operations) {
    if (dice.percent(15)) shape.kinds.push_back(operation.kind);
    std::vector<PromiseKind> choices = promises_about(operation);
    std::erase(choices, PromiseKind::alone);
    if (choices.size() > 1 && dice.percent(40))
      promises.make(operation.kind, choices[dice.below(choices.size())]);
  }
  if (promise != PromiseKind::none) promises.make(subject, promise);
  if (subject == write_batch) shape.kinds.insert(shape.kinds.end(), 2, multi_get);
  // A snapshot is taken wherever there is none to read.
  const bool is_of_snapshots = structure_operation(subject).uses_snapshot();
  shape.kinds.insert(shape.kinds.end(),
                     is_of_snapshots ? shape.kinds.size() : 1 + shape.kinds.size() / 3, subject);
  if (is_of_snapshots) shape.operations += 4;
  if (promises.is_cache()) shape.loss_percent = 25;
  History history = random_history(shape, seed);
  history.promises = promises;
  return history;
}

void disturb_store(History& history, std::uint64_t seed) {
  Dice dice(~seed);
  if (dice.percent(70) && misread(history, dice)) return;
  const std::vector<Operation> before = history.operations;
  disturb(history, seed);
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (history.model->signature(before[i].kind).uses_snapshot()) history.operations[i] = before[i];
  }
}

}  // namespace hindsight::testing
