#include "checkers/testing/random_history.hpp"

#include <algorithm>
#include <tuple>

#include "checkers/testing/dice.hpp"
#include "checkers/testing/reference_store.hpp"

namespace hindsight::testing {
namespace {

Atom value_atom(History& history, int number) {
  if (history.model == &models::append_map) return history.atoms.string(std::to_string(number));
  if (history.model == &models::counter) return Atom{number % 5 - 1};
  return history.model == &models::cas_register && number == 0 ? Atom::null : Atom{number};
}

Atom key_atom(const HistoryShape& shape, int number) {
  const KeyUse use = shape.model->keys;
  return use == KeyUse::always || (use == KeyUse::all_or_none && shape.keys > 1) ? Atom{number}
                                                                                 : Atom::missing;
}

/// Of a mutex's two operations.
OpKind other_half(OpKind kind) {
  return kind == models::Mutex::acquire ? models::Mutex::release : models::Mutex::acquire;
}

/// A multi_get may ask for a key twice, and a write_batch has each once.
Atom random_batch(const HistoryShape& shape, OpKind kind, History& history, Dice& dice) {
  std::vector<ListedEntry> items;
  for (int left = dice.percent(3) ? 0 : 2 + dice.below(shape.largest_batch - 1); left > 0; --left) {
    ListedEntry item{Atom{dice.below(shape.keys)}};
    if (kind == OpKind::write_batch) {
      if (std::ranges::count(items, item.key, &ListedEntry::key) > 0) continue;
      item.value =
          Atom{shape.values == 0 ? std::ssize(history.operations) + 1 : dice.below(shape.values)};
      if (dice.percent(25)) item.value = Atom::null;
    }
    items.push_back(item);
  }
  return history.lists.add(items);
}

/// The snapshots that are not yet released. Each is named by the index of the call that took it.
class LiveSnapshots {
 public:
  /// Gives `op`, which comes next in `history`, a snapshot. It takes one if it can use none.
  void assign(const History& history, Operation& op, Dice& dice) {
    if (op.kind != OpKind::snapshot && !live_.empty()) {
      const auto chosen = live_.begin() + dice.below(std::ssize(live_));
      if (chosen->busy_until < op.call) {
        op.value = chosen->name;
        chosen->busy_until = op.call - 1;
        if (op.kind == OpKind::release_snapshot) live_.erase(chosen);
        return;
      }
    }
    op.kind = OpKind::snapshot;
    op.key = op.expect = Atom::missing;
    op.value = Atom{std::ssize(history.operations)};
    if (!op.pending) live_.push_back({op.value, op.ret});
  }

 private:
  struct Snapshot {
    Atom name;
    Time busy_until;
  };

  std::vector<Snapshot> live_;
};

/// When an operation takes effect. A read of a snapshot does so along with the call that took it.
struct Moment {
  Time time;
  std::size_t leader;
  std::size_t index;
};

Operation random_call(const HistoryShape& shape, History& history, Dice& dice) {
  auto signatures = shape.model->operations;
  while (signatures.back().is_multikey()) signatures = signatures.first(signatures.size() - 1);
  const Signature& signature =
      shape.kinds.empty() ? signatures[dice.below(signatures.size())]
                          : shape.model->signature(shape.kinds[dice.below(shape.kinds.size())]);
  const auto index = static_cast<int>(history.operations.size());
  const bool distinct = shape.values == 0;
  Operation op;
  op.kind = signature.kind;
  op.key = key_atom(shape, dice.below(shape.keys));
  if (!signature.takes_key()) op.key = Atom::missing;
  if (signature.takes_range()) {
    const int width = shape.scan_width != 0 ? shape.scan_width : 1 + dice.below(shape.keys + 1);
    const int from = shape.scan_width != 0 ? dice.below(std::max(1, shape.keys - width + 1))
                                           : dice.below(shape.keys) - 1;
    op.key = Atom{from};
    op.expect = Atom{from + width};
  }
  if (signature.takes_value())
    op.value = value_atom(history, distinct ? index + 1 : dice.below(shape.values));
  if (signature.takes_expect()) {
    const int recent = std::max(0, index - dice.below(std::max(4, shape.threads)));
    op.expect = value_atom(history, distinct ? recent : dice.below(shape.values));
  }
  if (signature.is_batch()) op.expect = random_batch(shape, op.kind, history, dice);
  if (signature.takes_version) op.version = index / 4 + dice.below(3);
  op.pending = dice.percent(shape.pending_percent);
  return op;
}

/// Drops an entry of a list, or adds one, or changes a key or a count.
void disturb_multikey_result(History& history, Operation& op, const Operation& other, Dice& dice) {
  const ResultType type = history.model->signature(op.kind).result;
  const Atom key = other.key != Atom::missing ? other.key : Atom{0};
  if (type == ResultType::count)
    op.result = Atom{static_cast<std::int64_t>(op.result) + 2 * dice.below(2) - 1};
  if (type == ResultType::least_key) op.result = dice.percent(25) ? Atom::null : key;
  if (type != ResultType::entries) return;
  std::vector<ListedEntry> entries(history.lists[op.result].begin(),
                                   history.lists[op.result].end());
  const bool drops = !entries.empty() && dice.percent(50);
  if (drops) entries.erase(entries.begin() + dice.below(std::ssize(entries)));
  if (!drops) {
    const bool is_tidy = dice.percent(90);
    if (is_tidy) std::erase_if(entries, [&](const ListedEntry& entry) { return entry.key == key; });
    const Atom value = is_datum(other.value) ? other.value : Atom{0};
    entries.push_back({key, history.model->holds == Holds::presence ? Atom::missing : value});
    if (is_tidy) std::ranges::sort(entries, {}, &ListedEntry::key);
  }
  for (const ListedEntry& entry : entries) history.lists.append(entry);
  op.result = history.lists.close();
}

}  // namespace

History small_multikey_history(std::uint64_t seed) {
  Dice dice(3 * seed);
  HistoryShape shape = small_shape(dice.percent(50) ? &models::set : &models::map, seed);
  shape.keys = 2 + dice.below(3);
  shape.operations += 2;
  shape.pending_percent /= 2;
  shape.stall_percent = 20;
  shape.kinds = {OpKind::insert, OpKind::erase};
  auto operations = shape.model->operations;
  while (operations.back().is_compound()) operations = operations.first(operations.size() - 1);
  for (const Signature& operation : operations) {
    if (dice.percent(35)) shape.kinds.push_back(operation.kind);
  }
  const auto multikey = operations.last(6);
  shape.kinds.insert(shape.kinds.end(), 1 + shape.kinds.size() / 4,
                     multikey[dice.below(multikey.size())].kind);
  History history = random_history(shape, seed);
  for (const Signature& operation : multikey) {
    if (!dice.percent(30)) continue;
    history.promises.stated.add(operation.kind);
    history.promises.weak.add(operation.kind);
  }
  return history;
}

HistoryShape small_shape(const Model* model, std::uint64_t seed) {
  Dice dice(~seed);
  return {.model = model,
          .operations = 3 + dice.below(7),
          .threads = 2 + dice.below(4),
          .keys = 1 + dice.below(4) / 3,
          .values = dice.below(2) * (2 + dice.below(2)),
          .longest = 1 + 2 * dice.below(2),
          .pending_percent = 20 * dice.below(3),
          .blind_percent = 50 * dice.below(3),
          .starts_filled = dice.percent(50),
          .stall_percent = 20 * dice.below(2)};
}

namespace {

void give_results(History& history, const HistoryShape& shape, std::vector<Moment> effects,
                  Dice& dice) {
  std::ranges::sort(effects, {},
                    [](const Moment& at) { return std::tuple(at.time, at.leader, at.index); });
  ReferenceStore store(history, history.atoms);
  for (const auto& [time, leader, index] : effects) {
    if (shape.loss_percent != 0 && leader == index && dice.percent(shape.loss_percent))
      store.lose(Atom{dice.below(shape.keys)});
    Operation& op = history.operations[index];
    if (!store.can_return(op)) op.kind = other_half(op.kind);
    Operation answered = store.apply(op);
    if (shape.model->signature(op.kind).returns_list())
      answered.result = history.lists.add(store.listing(op));
    const bool optional = shape.model->signature(op.kind).result == ResultType::optional_boolean;
    if (!op.pending && !(optional && dice.percent(shape.blind_percent))) op = answered;
  }
}

}  // namespace

History random_history(const HistoryShape& shape, std::uint64_t seed) {
  Dice dice(seed);
  History history;
  history.model = shape.model;
  const int keys = shape.model == &models::cas_register ? 1 : shape.keys;
  for (int key = 0; shape.starts_filled && key < keys; ++key) {
    const Atom value = value_atom(history, shape.model == &models::cas_register ? 1 : 0);
    history.initial.push_back({key_atom(shape, key),
                               shape.model->holds == Holds::presence ? Atom::missing : value,
                               shape.model == &models::versioned_map ? 1 : 0});
  }

  std::vector<Time> clocks(static_cast<std::size_t>(shape.threads));
  std::vector<Moment> effects;
  std::vector<Time> instants;  // by operation
  LiveSnapshots snapshots;
  for (int i = 0; i < shape.operations; ++i) {
    const auto clock = std::min_element(clocks.begin(), clocks.end());
    Operation op = random_call(shape, history, dice);
    op.thread = Atom{clock - clocks.begin()};
    op.call = *clock + dice.below(2);
    const int longest = shape.longest * (dice.percent(shape.stall_percent) ? 20 : 1);
    const Time effect = op.call + dice.below(longest + 1);
    op.ret = op.pending ? op.call : effect + dice.below(longest + 1);
    *clock = std::max(effect, op.ret) + 1;
    instants.push_back(effect);
    const bool uses_snapshot = shape.model->signature(op.kind).uses_snapshot();
    if (uses_snapshot) snapshots.assign(history, op, dice);
    const std::size_t index = history.operations.size();
    const std::size_t leader = uses_snapshot ? static_cast<std::size_t>(op.snapshot()) : index;
    if (!op.pending || dice.percent(50)) effects.push_back({instants[leader], leader, index});
    history.operations.push_back(op);
  }

  give_results(history, shape, std::move(effects), dice);
  return history;
}

void disturb(History& history, std::uint64_t seed) {
  Dice dice(seed);
  std::vector<Operation>& operations = history.operations;
  Operation& op = operations[dice.below(operations.size())];
  const Operation other = operations[dice.below(operations.size())];
  if (history.model == &models::mutex && dice.percent(50)) {
    op.kind = other_half(op.kind);
  } else if (op.result == Atom::missing || dice.percent(30)) {
    op.call = other.call + dice.below(3) - 1;
    op.ret = op.pending ? op.call : op.call + dice.below(3);
  } else if (is_multikey(history, op)) {
    disturb_multikey_result(history, op, other, dice);
  } else if (is_boolean(op.result)) {
    op.result = boolean_atom(op.result == Atom::no);
  } else if (history.model == &models::counter) {
    op.result = Atom{static_cast<std::int64_t>(op.result) + dice.below(5) - 2};
  } else if (history.model == &models::append_map) {
    op.result =
        other.kind == OpKind::get && !other.pending ? other.result : history.atoms.string("1");
  } else {
    const bool is_never_null = op.kind == OpKind::get_or_insert;
    op.result = is_datum(other.value) ? other.value : (is_never_null ? op.value : Atom::null);
    op.version = is_datum(other.value) ? other.version : 0;
  }
}

History border_history(const HistoryShape& shape, std::uint64_t seed) {
  History history = random_history(shape, seed);
  disturb(history, 2 * seed + 1);
  if (seed % 3 == 0) disturb(history, ~seed);
  return history;
}

}  // namespace hindsight::testing
