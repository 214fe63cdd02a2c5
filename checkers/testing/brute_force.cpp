#include "checkers/testing/brute_force.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <stdexcept>

#include "checkers/testing/reference_store.hpp"

namespace hindsight::testing {
namespace {

bool lists_entries(const Operation& op) {
  return op.kind == OpKind::scan || op.kind == OpKind::entries || op.kind == OpKind::snapshot_scan;
}

bool reads_a_snapshot(const Operation& op) {
  return op.kind == OpKind::snapshot_get || op.kind == OpKind::snapshot_scan;
}

/// The puts, erases or gets that a batch lists. Any other operation stands for itself.
std::vector<Operation> one_by_one(const History& history, const Operation& op) {
  if (op.kind != OpKind::write_batch && op.kind != OpKind::multi_get) return {op};
  std::vector<Operation> singles;
  for (const auto& [key, value] : history.lists[op.batch()]) {
    Operation single{.call = op.call, .ret = op.ret, .key = key, .pending = op.pending};
    if (op.kind == OpKind::multi_get) {
      single.kind = OpKind::get;
      if (!op.pending) single.result = history.lists[op.result][singles.size()].key;
    } else {
      single.kind = value == Atom::null ? OpKind::erase : OpKind::put;
      single.value = value;
    }
    singles.push_back(single);
  }
  return singles;
}

bool has_wrong_length(const History& history, const Operation& op) {
  return op.kind == OpKind::multi_get && !op.pending &&
         history.lists[op.result].size() != history.lists[op.batch()].size();
}

/// Runs `op`, and says whether it gives the recorded result.
bool gives_its_result(const History& history, const Operation& op, ReferenceStore& store) {
  const Operation answered = store.apply(op);
  if (op.result == Atom::missing) return true;
  if (!lists_entries(op)) return answered.result == op.result && answered.version == op.version;
  std::vector<ListedEntry> shown(history.lists[op.result].begin(), history.lists[op.result].end());
  if (op.kind == OpKind::entries) std::ranges::sort(shown, {}, &ListedEntry::key);
  return std::ranges::equal(shown, store.listing(op), [](ListedEntry a, ListedEntry b) {
    return a.key == b.key && a.value == b.value;
  });
}

/// Whether a read is right, in a cache perhaps by missing some of the entries.
bool reads_right(const History& history, const Operation& op, const ReferenceStore& store) {
  const std::vector<Atom> keys = history.promises.is_cache() ? store.keys() : std::vector<Atom>();
  for (std::size_t missed = 0; missed < std::size_t{1} << keys.size(); ++missed) {
    ReferenceStore seen = store;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if ((missed >> i & 1U) != 0) seen.lose(keys[i]);
    }
    if (gives_its_result(history, op, seen)) return true;
  }
  return false;
}

/// Runs `op`, and says whether the recorded results allow it to take effect now.
bool agrees(const History& history, const Operation& op, ReferenceStore& store) {
  if (history.model != &models::map) return gives_its_result(history, op, store);
  const auto is_right = [&](const Operation& read) { return reads_right(history, read, store); };
  if (reads_a_snapshot(op)) return true;
  if (op.kind == OpKind::snapshot) {
    return std::ranges::all_of(history.operations, [&](const Operation& read) {
      return !reads_a_snapshot(read) || read.snapshot() != op.snapshot() || is_right(read);
    });
  }
  if (op.kind == OpKind::multi_get)
    return !has_wrong_length(history, op) && std::ranges::all_of(one_by_one(history, op), is_right);
  const bool compares = op.kind == OpKind::cas || op.kind == OpKind::erase_if;
  const bool looks_up = !history.model->signature(op.kind).writes() ||
                        (compares && op.result == Atom::no) || op.kind == OpKind::take_min;
  if (!history.promises.is_cache() || !looks_up) return gives_its_result(history, op, store);
  if (!is_right(op)) return false;
  if (op.kind == OpKind::take_min) store.lose(op.result);
  return true;
}

/// Spells the weak promises out, as the documentation words them, in operations on single keys.
class WeakPromises {
 public:
  explicit WeakPromises(const History& history) : history_(history) {
    for (const Entry& entry : history.initial) keys_.insert(entry.key);
    for (const Operation& op : history.operations) {
      if (op.kind < OpKind::lower_bound) keys_.insert(op.key);
      if (op.kind != OpKind::write_batch) continue;
      for (const ListedEntry& write : history.lists[op.batch()]) keys_.insert(write.key);
    }
  }

  /// Empty if some result is wrong in itself.
  std::optional<std::vector<Operation>> operations() {
    for (const Operation& op : history_.operations) {
      if (has_wrong_length(history_, op)) return std::nullopt;
      if (!history_.promises.weak.has(op.kind) || op.kind == OpKind::get ||
          (op.kind == OpKind::take_min && op.pending)) {
        operations_.push_back(op);
      } else if (op.kind == OpKind::write_batch || op.kind == OpKind::multi_get) {
        std::ranges::copy(one_by_one(history_, op), std::back_inserter(operations_));
      } else if (op.kind == OpKind::clear) {
        for (const Atom key : keys_) add(op, OpKind::erase, key, Atom::missing);
      } else if (op.kind == OpKind::size) {
        if (overlapping_writes(op).empty()) operations_.push_back(op);
      } else if (!op.pending && !add_scan(op)) {
        return std::nullopt;
      }
    }
    return operations_;
  }

 private:
  void add(Operation op, OpKind kind, Atom key, Atom result) {
    op.kind = kind;
    op.key = key;
    op.result = result;
    operations_.push_back(op);
  }

  [[nodiscard]] std::vector<Operation> overlapping_writes(const Operation& op) const {
    std::vector<Operation> writes;
    for (const Operation& other : history_.operations) {
      const bool overlaps = other.call <= op.ret && (other.pending || other.ret >= op.call);
      if (&other != &op && overlaps && history_.model->signature(other.kind).writes())
        writes.push_back(other);
    }
    return writes;
  }

  [[nodiscard]] std::vector<Operation> writes_touching(const Operation& op, Atom key) const {
    std::vector<Operation> writes;
    for (const Operation& whole : overlapping_writes(op)) {
      for (const Operation& write : one_by_one(history_, whole)) {
        const bool takes_it =
            write.kind == OpKind::take_min && (write.pending || write.result == key);
        if (write.key == key || write.kind == OpKind::clear || takes_it) writes.push_back(write);
      }
    }
    return writes;
  }

  /// `value` is null if the key was not shown, and missing if it was shown without a value.
  void add_read(const Operation& op, Atom key, Atom value) {
    const std::vector<Operation> writes = writes_touching(op, key);
    for (const Operation& write : writes) {
      const bool gives = history_.model->signature(write.kind).effect != Effect::removes &&
                         write.value != Atom::null;
      if (gives && (value == Atom::missing || value == write.value)) return;
    }
    if (value != Atom::null) {
      value == Atom::missing ? add(op, OpKind::contains, key, Atom::yes)
                             : add(op, OpKind::get, key, value);
    } else if (writes.empty()) {
      add(op, OpKind::contains, key, Atom::no);
    }
  }

  /// Whether a list that has shown those entries may show `key` next.
  [[nodiscard]] bool may_follow(const Operation& op, const std::multimap<Atom, Atom>& shown,
                                Atom key) const {
    if (shown.contains(key))
      return history_.promises.best_effort.has(op.kind) && !writes_touching(op, key).empty();
    return op.kind != OpKind::scan || shown.empty() || key > shown.rbegin()->first;
  }

  bool add_scan(const Operation& op) {
    std::multimap<Atom, Atom> shown;
    Atom end = op.kind == OpKind::scan ? op.range_end() : Atom{first_interned};
    if (lists_entries(op)) {
      for (const auto& [key, value] : history_.lists[op.result]) {
        if (key < op.key || key >= end || !may_follow(op, shown, key)) return false;
        shown.emplace(key, value);
      }
    } else if (op.result != Atom::null) {
      if (op.result < op.key) return false;
      end = op.result;
      op.kind == OpKind::take_min ? add(op, OpKind::erase, end, Atom::yes)
                                  : add_read(op, end, Atom::missing);
    }
    for (const auto& [key, value] : shown) add_read(op, key, value);
    for (const Atom key : keys_) {
      if (key >= op.key && key < end && !shown.contains(key)) add_read(op, key, Atom::null);
    }
    return true;
  }

  const History& history_;
  std::set<Atom> keys_;
  std::vector<Operation> operations_;
};

class Enumeration {
 public:
  Enumeration(const History& history, const std::vector<Operation>& operations)
      : history_(history), operations_(operations) {
    if (operations.size() > 64) throw std::length_error("too many operations for brute force");
  }

  bool can_finish(std::uint64_t done, const ReferenceStore& store) {
    std::optional<Time> first_return;
    for (std::size_t i = 0; i < operations_.size(); ++i) {
      if ((done >> i & 1U) != 0 || operations_[i].pending) continue;
      first_return = std::min(first_return.value_or(latest_time), operations_[i].ret);
    }
    if (!first_return) return true;
    if (!visited_.emplace(done, store.contents()).second) return false;
    for (std::size_t i = 0; i < operations_.size(); ++i) {
      const Operation& op = operations_[i];
      if ((done >> i & 1U) != 0 || *first_return < op.call || !store.can_return(op)) continue;
      for (const Operation& reading : readings_of(op, store)) {
        ReferenceStore after = store;
        if (agrees(history_, reading, after) && can_finish(done | std::uint64_t{1} << i, after))
          return true;
      }
    }
    return history_.promises.is_cache() && can_finish_after_a_loss(done, store);
  }

 private:
  bool can_finish_after_a_loss(std::uint64_t done, const ReferenceStore& store) {
    for (const Atom key : store.keys()) {
      ReferenceStore after = store;
      after.lose(key);
      if (can_finish(done, after)) return true;
    }
    return false;
  }

  /// A weak take_min that never returned may have erased any key.
  [[nodiscard]] std::vector<Operation> readings_of(const Operation& op,
                                                   const ReferenceStore& store) const {
    if (op.kind != OpKind::take_min || !history_.promises.weak.has(op.kind)) return {op};
    std::vector<Operation> erases;
    for (const ListedEntry& entry : store.listing(op))
      erases.push_back({.key = entry.key, .kind = OpKind::erase});
    return erases;
  }

  const History& history_;
  const std::vector<Operation>& operations_;
  std::set<std::pair<std::uint64_t, std::vector<Atom>>> visited_;
};

}  // namespace

bool brute_force_linearizable(const History& history) {
  AtomTable atoms = history.atoms;
  const auto operations = WeakPromises(history).operations();
  return operations &&
         Enumeration(history, *operations).can_finish(0, ReferenceStore(history, atoms));
}

bool is_legal_order(const History& history, const std::vector<std::size_t>& order) {
  AtomTable atoms = history.atoms;
  ReferenceStore store(history, atoms);
  std::vector<bool> listed(history.operations.size());
  Time latest_call = earliest_time;
  for (const std::size_t index : order) {
    const Operation& op = history.operations.at(index);
    if (listed[index] || (!op.pending && op.ret < latest_call) || !store.can_return(op) ||
        !agrees(history, op, store))
      return false;
    listed[index] = true;
    latest_call = std::max(latest_call, op.call);
  }
  for (std::size_t i = 0; i < listed.size(); ++i) {
    if (!listed[i] && !history.operations[i].pending) return false;
  }
  return true;
}

}  // namespace hindsight::testing
