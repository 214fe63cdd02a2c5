#include "checkers/testing/brute_force.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "checkers/testing/reference_store.hpp"

namespace hindsight::testing {
namespace {

bool lists_entries(const Operation& op) {
  return op.kind == OpKind::scan || op.kind == OpKind::entries;
}

/// Runs `op`, and says whether it gives the recorded result.
bool agrees(const History& history, const Operation& op, ReferenceStore& store) {
  const Operation answered = store.apply(op);
  if (op.result == Atom::missing) return true;
  if (!lists_entries(op)) return answered.result == op.result && answered.version == op.version;
  std::vector<ListedEntry> shown(history.lists[op.result].begin(), history.lists[op.result].end());
  if (op.kind == OpKind::entries) std::ranges::sort(shown, {}, &ListedEntry::key);
  return std::ranges::equal(shown, store.listing(op), [](ListedEntry a, ListedEntry b) {
    return a.key == b.key && a.value == b.value;
  });
}

/// Spells the weak promises out, as the documentation words them, in operations on single keys.
class WeakPromises {
 public:
  explicit WeakPromises(const History& history) : history_(history) {
    for (const Entry& entry : history.initial) keys_.insert(entry.key);
    for (const Operation& op : history.operations) {
      if (op.kind < OpKind::lower_bound) keys_.insert(op.key);
    }
  }

  /// Empty if some result is wrong in itself.
  std::optional<std::vector<Operation>> operations() {
    for (const Operation& op : history_.operations) {
      if (!history_.promises.weak.has(op.kind) || (op.kind == OpKind::take_min && op.pending)) {
        operations_.push_back(op);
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

  /// `value` is null if the key was not shown, and missing if it was shown without a value.
  void add_read(const Operation& op, Atom key, Atom value) {
    bool is_touched = false;
    for (const Operation& write : overlapping_writes(op)) {
      const bool takes_it =
          write.kind == OpKind::take_min && (write.pending || write.result == key);
      if (write.key != key && write.kind != OpKind::clear && !takes_it) continue;
      is_touched = true;
      const bool gives = history_.model->signature(write.kind).effect != Effect::removes &&
                         write.value != Atom::null;
      if (gives && (value == Atom::missing || value == write.value)) return;
    }
    if (value != Atom::null) {
      value == Atom::missing ? add(op, OpKind::contains, key, Atom::yes)
                             : add(op, OpKind::get, key, value);
    } else if (!is_touched) {
      add(op, OpKind::contains, key, Atom::no);
    }
  }

  bool add_scan(const Operation& op) {
    std::map<Atom, Atom> shown;
    Atom end = op.kind == OpKind::scan ? op.range_end() : Atom{first_interned};
    if (lists_entries(op)) {
      for (const auto& [key, value] : history_.lists[op.result]) {
        const bool descends =
            op.kind == OpKind::scan && !shown.empty() && key < shown.rbegin()->first;
        if (key < op.key || key >= end || descends || !shown.emplace(key, value).second)
          return false;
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
    return false;
  }

 private:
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
