// The specifications once more, over a std::map, for tests to hold the models against.
#pragma once

#include <map>
#include <string>

#include "checkers/history/history.hpp"
#include "checkers/testing/every_model.hpp"

namespace hindsight::testing {

class ReferenceStore {
 public:
  /// `atoms` must hold those of `history`. It gains the strings that appends make. The store keeps
  /// no snapshots, so a read of one must be applied at the instant that it was taken.
  ReferenceStore(const History& history, AtomTable& atoms)
      : model_(history.model), lists_(&history.lists), atoms_(&atoms) {
    for (const Entry& entry : history.initial) entries_[entry.key] = entry;
  }

  /// False if `op` would have to wait, or is not allowed, in this state.
  [[nodiscard]] bool can_return(const Operation& op) const {
    return model_ != &models::mutex ||
           entries_.contains(op.key) == (op.kind == models::Mutex::release);
  }

  /// What a scan, `entries` or a multi_get must show. Keys must be small integers.
  [[nodiscard]] std::vector<ListedEntry> listing(const Operation& op) const {
    std::vector<ListedEntry> listed;
    if (op.kind == OpKind::multi_get) {
      for (const ListedEntry& asked : (*lists_)[op.batch()])
        listed.push_back(
            {entries_.contains(asked.key) ? entries_.at(asked.key).value : Atom::null});
      return listed;
    }
    const bool has_end = op.kind == OpKind::scan || op.kind == OpKind::snapshot_scan;
    for (auto entry = entries_.lower_bound(op.key); entry != entries_.end(); ++entry) {
      if (has_end && entry->first >= op.range_end()) break;
      listed.push_back({entry->first, entry->second.value});
    }
    return listed;
  }

  /// Runs `op`, and returns it with the result that it must have, unless that is a `listing`.
  Operation apply(Operation op) {
    const auto found = entries_.find(op.key);
    const bool present = found != entries_.end();
    const Entry written{op.key, op.value, op.version};
    if (model_ == &models::mutex) {
      if (entries_.erase(op.key) == 0) entries_[op.key] = written;
    } else if (model_ == &models::counter) {
      apply_to_total(op, entries_.try_emplace(op.key, Entry{op.key, Atom{0}}).first->second.value);
    } else if (model_ == &models::append_map) {
      apply_to_string(
          op, entries_.try_emplace(op.key, Entry{op.key, atoms_->string("")}).first->second.value);
    } else if (op.kind == OpKind::get || op.kind == OpKind::snapshot_get) {
      op.result = present ? found->second.value : Atom::null;
      op.version = present ? found->second.version : 0;
    } else if (model_ == &models::versioned_map) {
      if (!present || found->second.version <= op.version) entries_[op.key] = written;
    } else {
      apply_to_entries(op, written);
    }
    return op;
  }

  /// As a cache may, at any time.
  void lose(Atom key) { entries_.erase(key); }

  [[nodiscard]] std::vector<Atom> keys() const {
    std::vector<Atom> present;
    present.reserve(entries_.size());
    for (const auto& [key, entry] : entries_) present.push_back(key);
    return present;
  }

  [[nodiscard]] std::vector<Atom> contents() const {
    std::vector<Atom> atoms;
    for (const auto& [key, entry] : entries_)
      atoms.insert(atoms.end(), {key, entry.value, Atom{entry.version}});
    return atoms;
  }

 private:
  [[nodiscard]] std::string text(Atom atom) const {
    return std::string(atoms_->as_string(atom).value());
  }

  void apply_to_entries(Operation& op, const Entry& written) {
    const auto found = entries_.find(op.key);
    const bool present = found != entries_.end();
    if (op.kind == OpKind::exchange || op.kind == OpKind::take) {
      op.result = present ? found->second.value : Atom::null;
      entries_.erase(op.key);
      if (op.kind == OpKind::exchange) entries_[op.key] = written;
    } else if (op.kind == OpKind::get_or_insert) {
      op.result = entries_.emplace(op.key, written).first->second.value;
    } else if (op.kind == OpKind::lower_bound || op.kind == OpKind::take_min) {
      const auto least = entries_.lower_bound(op.key);  // no key is below `missing`
      op.result = least != entries_.end() ? least->first : Atom::null;
      if (op.kind == OpKind::take_min) entries_.erase(op.result);
    } else if (op.kind == OpKind::size) {
      op.result = Atom{std::ssize(entries_)};
    } else if (op.kind == OpKind::clear) {
      entries_.clear();
    } else if (op.kind == OpKind::write_batch) {
      write_all((*lists_)[op.batch()]);
    } else if (op.kind < OpKind::lower_bound) {
      const Atom result = boolean_atom(answer(op, present, written));
      if (model_ != &models::cas_register || op.kind == OpKind::cas) op.result = result;
      if (op.value == Atom::null && (op.kind == OpKind::put || result == Atom::yes))
        entries_.erase(op.key);
    }
  }

  void write_all(std::span<const ListedEntry> writes) {
    for (const auto& [key, value] : writes) {
      entries_[key] = {key, value};
      if (value == Atom::null) entries_.erase(key);
    }
  }

  static void apply_to_total(Operation& op, Atom& total) {
    if (op.kind == models::Counter::read) op.result = total;
    if (op.kind == models::Counter::add)
      total = Atom{static_cast<std::int64_t>(total) + static_cast<std::int64_t>(op.value)};
  }

  void apply_to_string(Operation& op, Atom& stored) {
    if (op.kind == OpKind::get) op.result = stored;
    if (op.kind == OpKind::put) stored = op.value;
    if (op.kind == models::AppendMapModel::append)
      stored = atoms_->string(text(stored) + text(op.value));
  }

  bool answer(const Operation& op, bool present, const Entry& written) {
    switch (op.kind) {
      case OpKind::insert: return entries_.emplace(op.key, written).second;
      case OpKind::put: return entries_.insert_or_assign(op.key, written).second;
      case OpKind::erase: return entries_.erase(op.key) == 1;
      case OpKind::erase_if:
        return present && entries_[op.key].value == op.expect && entries_.erase(op.key) == 1;
      case OpKind::cas:
        if ((present ? entries_[op.key].value : Atom::null) != op.expect) return false;
        entries_[op.key] = written;
        return true;
      default: return present;
    }
  }

  const Model* model_;
  const EntryLists* lists_;
  AtomTable* atoms_;
  std::map<Atom, Entry> entries_;
};

}  // namespace hindsight::testing
