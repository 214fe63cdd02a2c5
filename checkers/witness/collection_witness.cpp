#include "checkers/witness/collection_witness.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "checkers/collections/collection_sweep.hpp"
#include "checkers/witness/collection_sentence.hpp"
#include "checkers/witness/reduction.hpp"

namespace hindsight {
namespace {

/// A *unit* is what can be dropped at once: a value with all its operations, or one answer.
class CollectionReducer {
 public:
  CollectionReducer(const History& history, const CheckLimits& limits)
      : history_(history),
        limits_(limits),
        fault_(sweep_.check(history).fault),
        part_(empty_like(history)) {
    // The answers that these excuse are left out, and the others count.
    part_.promises.weak_empty = part_.promises.weak_full = part_.promises.any_empty = false;
    limits_.steps =
        std::min<std::uint64_t>(limits.steps, 2'000'000 + 2000 * history.operations.size());
    divide();
  }

  Witness reduce(const CallNamer& name) {
    std::vector<std::uint32_t> units(stays_.size());
    std::iota(units.begin(), units.end(), 0);
    for (std::size_t before = 0; before != units.size();) {
      before = units.size();
      drop_needless(
          units, [](std::uint32_t /*unit*/) { return true; },
          [&](const std::vector<std::uint32_t>& rest) { return keep_only(rest) && still_fails(); },
          [&] { return limits_.exceeded(0, 0) != Limit::none; });
    }
    keep_only(units);
    drop_idle_pending_removals();
    std::ranges::sort(origins_, {},
                      [&](std::size_t i) { return std::pair(history_.operations[i].call, i); });
    copy_operations();
    Witness witness{.history = part_, .origins = origins_};
    const std::optional<CollectionFault> fault = sweep_.check(part_).fault;
    witness.impossible = fault ? fault->operation : first_impossible(part_, limits_);
    put_collection_in_words(witness, fault, history_, name);
    return witness;
  }

 private:
  /// When a value may be present.
  struct Stay {
    Time from = latest_time;
    Time to = latest_time;
    std::uint32_t adds = 0;
    std::uint32_t first_member = no_operation;
  };

  std::uint32_t new_unit() {
    stays_.emplace_back();
    return static_cast<std::uint32_t>(stays_.size() - 1);
  }

  std::uint32_t unit_of(Atom value) {
    const std::uint32_t number = values_.add(value);
    if (number == value_units_.size()) value_units_.push_back(new_unit());
    return value_units_[number];
  }

  /// Members below the number of operations are those, and the initial values follow.
  void join(std::uint32_t unit, std::size_t member) {
    next_member_[member] =
        std::exchange(stays_[unit].first_member, static_cast<std::uint32_t>(member));
  }

  void divide() {
    const std::vector<Operation>& operations = history_.operations;
    values_.reset();
    next_member_.resize(operations.size() + history_.initial.size());
    const auto note_add = [&](Atom value, Time call, std::size_t member) {
      const std::uint32_t unit = unit_of(value);
      stays_[unit].from = std::min(stays_[unit].from, call);
      ++stays_[unit].adds;
      join(unit, member);
    };
    for (std::size_t i = 0; i < history_.initial.size(); ++i)
      note_add(history_.initial[i].value, earliest_time, operations.size() + i);
    for (std::uint32_t i = 0; i < operations.size(); ++i) {
      const Operation& op = operations[i];
      const bool writes = !only_observes(*history_.model, op);
      if (is_excused(history_, sweep_.instants(), i)) continue;
      if (writes && op.value != Atom::missing) {
        note_add(op.value, op.call, i);
      } else if (is_datum(op.result)) {
        const std::uint32_t unit = unit_of(op.result);
        if (writes) stays_[unit].to = op.ret;
        join(unit, i);
      } else if (op.pending) {
        pending_removals_.push_back(i);
      } else {
        join(new_unit(), i);
      }
    }
  }

  void copy_operations() {
    part_.operations.clear();
    for (const std::size_t index : origins_) part_.operations.push_back(history_.operations[index]);
  }

  /// `units` is ascending. False if that drops a value that a full answer may have needed.
  bool keep_only(const std::vector<std::uint32_t>& units) {
    origins_ = pending_removals_;
    for (const std::uint32_t unit : units) {
      for (auto i = stays_[unit].first_member; i != no_operation; i = next_member_[i])
        origins_.push_back(i);
    }
    std::ranges::sort(origins_);
    const auto initial = std::ranges::lower_bound(origins_, history_.operations.size());
    part_.initial.clear();
    for (auto i = initial; i != origins_.end(); ++i)
      part_.initial.push_back(history_.initial[*i - history_.operations.size()]);
    origins_.erase(initial, origins_.end());
    copy_operations();

    std::vector<std::pair<Time, Time>> full;  // each call, with the latest return up to it
    for (const Operation& op : part_.operations) {
      if (op.result == Atom::no) full.emplace_back(op.call, op.ret);
    }
    std::ranges::sort(full);
    for (std::size_t i = 1; i < full.size(); ++i)
      full[i].second = std::max(full[i].second, full[i - 1].second);
    for (std::uint32_t unit = 0; !full.empty() && unit < stays_.size(); ++unit) {
      const Stay& stay = stays_[unit];
      if (stay.adds == 0 || std::ranges::binary_search(units, unit)) continue;
      const auto later = std::ranges::upper_bound(
          full, std::pair(stay.adds > 1 ? latest_time : stay.to, latest_time));
      if (later != full.begin() && std::prev(later)->second >= stay.from) return false;
    }
    return true;
  }

  bool still_fails() {
    if (!fault_) return checker_.check(part_, limits_).verdict == Verdict::violation;
    const std::optional<CollectionFault> fault = sweep_.check(part_).fault;
    return fault && fault->kind == fault_->kind;
  }

  /// One could take nothing if it came after all else, or if every value has a removal of its own.
  void drop_idle_pending_removals() {
    Time last_return = earliest_time;
    std::ptrdiff_t leftovers = std::ssize(part_.initial);
    for (const Operation& op : part_.operations) {
      if (!op.pending) last_return = std::max(last_return, op.ret);
      if (only_observes(*part_.model, op)) continue;
      leftovers += op.value != Atom::missing ? 1 : (op.pending ? 0 : -1);
    }
    std::erase_if(origins_, [&](std::size_t index) {
      const Operation& op = history_.operations[index];
      return op.pending && op.value == Atom::missing && (leftovers <= 0 || op.call > last_return);
    });
  }

  const History& history_;
  CheckLimits limits_;
  CollectionSweep sweep_;
  Checker checker_;
  std::optional<CollectionFault> fault_;  // of the whole history

  AtomIndex values_;
  std::vector<std::uint32_t> value_units_;
  std::vector<Stay> stays_;  // by unit
  std::vector<std::uint32_t> next_member_;
  std::vector<std::size_t> pending_removals_;

  History part_;
  std::vector<std::size_t> origins_;
};

}  // namespace

std::optional<std::size_t> first_impossible(const History& failing, const CheckLimits& limits) {
  std::vector<std::size_t> finished;
  for (std::size_t i = 0; i < failing.operations.size(); ++i) {
    if (!failing.operations[i].pending) finished.push_back(i);
  }
  std::ranges::stable_sort(finished, {}, [&](std::size_t i) { return failing.operations[i].ret; });
  Checker checker;
  const auto judge = [&](std::size_t count) {
    History head = failing;
    for (const std::size_t i : std::span(finished).subspan(count)) {
      head.operations[i].pending = true;
      head.operations[i].result = Atom::missing;
    }
    return checker.check(head, limits).verdict;
  };
  const FailingPrefix prefix = shortest_failing_prefix(finished.size(), finished.size(), judge);
  return prefix.is_shortest ? std::optional(finished.at(prefix.length - 1)) : std::nullopt;
}

Witness find_collection_witness(const History& history, const CheckLimits& limits,
                                const CallNamer& name) {
  return CollectionReducer(history, limits).reduce(name);
}

}  // namespace hindsight
