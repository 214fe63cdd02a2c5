// The specifications once more, over a std::map, for tests to hold the models against.
#pragma once

#include <map>

#include "checkers/history.hpp"

namespace hindsight::testing {

class ReferenceStore {
 public:
  explicit ReferenceStore(const History& history) : model_(history.model) {
    for (const Entry& entry : history.initial) entries_[entry.key] = entry;
  }

  /// Runs `op`, and returns it with the result that it must have.
  Operation apply(Operation op) {
    const auto found = entries_.find(op.key);
    const bool present = found != entries_.end();
    const Entry written{op.key, op.value, op.version};
    if (op.kind == OpKind::get) {
      op.result = present ? found->second.value : Atom::null;
      op.version = present ? found->second.version : 0;
    } else if (model_ == ModelKind::versioned_map) {
      if (!present || found->second.version <= op.version) entries_[op.key] = written;
    } else {
      op.result = boolean_atom(answer(op, present, written));
    }
    return op;
  }

 private:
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
  std::map<Atom, Entry> entries_;
};

}  // namespace hindsight::testing
