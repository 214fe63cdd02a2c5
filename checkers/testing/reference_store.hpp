// The specifications once more, over a std::map, for tests to hold the models against.
#pragma once

#include <map>
#include <string>

#include "checkers/history/history.hpp"

namespace hindsight::testing {

class ReferenceStore {
 public:
  /// `atoms` must hold those of `history`. It gains the strings that appends make.
  ReferenceStore(const History& history, AtomTable& atoms) : model_(history.model), atoms_(&atoms) {
    for (const Entry& entry : history.initial) entries_[entry.key] = entry;
  }

  /// Runs `op`, and returns it with the result that it must have.
  Operation apply(Operation op) {
    const auto found = entries_.find(op.key);
    const bool present = found != entries_.end();
    const Entry written{op.key, op.value, op.version};
    if (model_ == ModelKind::append_map) {
      apply_to_string(
          op, entries_.try_emplace(op.key, Entry{op.key, atoms_->string("")}).first->second.value);
    } else if (model_ == ModelKind::cas_register && op.kind != OpKind::get) {
      const bool matches = (present ? found->second.value : Atom::null) == op.expect;
      if (op.kind == OpKind::put || matches) entries_[op.key] = written;
      if (op.kind == OpKind::cas) op.result = boolean_atom(matches);
    } else if (op.kind == OpKind::get) {
      op.result = present ? found->second.value : Atom::null;
      op.version = present ? found->second.version : 0;
    } else if (model_ == ModelKind::versioned_map) {
      if (!present || found->second.version <= op.version) entries_[op.key] = written;
    } else {
      op.result = boolean_atom(answer(op, present, written));
    }
    return op;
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

  void apply_to_string(Operation& op, Atom& stored) {
    if (op.kind == OpKind::get) op.result = stored;
    if (op.kind == OpKind::put) stored = op.value;
    if (op.kind == OpKind::append) stored = atoms_->string(text(stored) + text(op.value));
  }

  bool answer(const Operation& op, bool present, const Entry& written) {
    switch (op.kind) {
      case OpKind::insert: return entries_.emplace(op.key, written).second;
      case OpKind::put: return entries_.insert_or_assign(op.key, written).second;
      case OpKind::erase: return entries_.erase(op.key) == 1;
      case OpKind::cas:
        if (!present || entries_[op.key].value != op.expect) return false;
        entries_[op.key] = written;
        return true;
      default: return present;
    }
  }

  ModelKind model_;
  AtomTable* atoms_;
  std::map<Atom, Entry> entries_;
};

}  // namespace hindsight::testing
