#include "checkers/formats/conformance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <unordered_map>

namespace hindsight {
namespace {

bool is_zero_or_one(Atom atom) {
  return atom == Atom{0} || atom == Atom{1};
}

class Conformer {
 public:
  Conformer(History& history, Diagnostics& diagnostics)
      : history_(history), diagnostics_(diagnostics) {}

  void conform(Operation& op) {
    const bool asks_presence = history_.model == ModelKind::set || is_boolean(op.result);
    if (op.kind == OpKind::get && asks_presence) op.kind = OpKind::contains;
    const Signature* signature = find_signature(history_.model, op.kind);
    if (signature == nullptr) {
      fail(op, fmt::format("is not an operation of the {} model", name_of(history_.model)));
    }
    conform_key(op);
    conform_argument(op, op.expect, signature->takes_expect, "expect");
    conform_argument(op, op.value, signature->takes_value, "value");
    if (!op.pending) conform_result(op, signature->result);
    conform_version(op, *signature);
    if (history_.model == ModelKind::append_map) conform_strings(op);
  }

 private:
  [[noreturn]] void fail(const Operation& op, std::string_view complaint) const {
    diagnostics_.fail(op.line, fmt::format("'{}' {}", name_of(op.kind, history_.model), complaint));
  }

  void conform_key(const Operation& op) const {
    const bool is_register = history_.model == ModelKind::cas_register;
    if (is_register && op.key != Atom::missing)
      fail(op, "has a key, and a register has none; use the map model");
    if (!is_register && op.key == Atom::missing) fail(op, "has no 'key'");
  }

  void conform_strings(Operation& op) {
    if (op.result == Atom::null) op.result = history_.atoms.string("");
    const Atom text = op.kind == OpKind::get ? op.result : op.value;
    if (text != Atom::missing && !history_.atoms.as_string(text)) {
      fail(op, "must have a string in the append-map model, not " + history_.atoms.display(text));
    }
  }

  void ignore(const Operation& op, std::string_view field) {
    if (!ignored_.emplace(op.kind, field).second) return;
    diagnostics_.warn(op.line, fmt::format("ignoring '{}': '{}' has none in the {} model", field,
                                           name_of(op.kind), name_of(history_.model)));
  }

  void conform_argument(const Operation& op, Atom& argument, bool taken, std::string_view field) {
    const bool may_be_null = history_.model == ModelKind::cas_register;
    if (taken && !is_datum(argument) && !(may_be_null && argument == Atom::null)) {
      fail(op, fmt::format("needs an integer or a string in '{}' in the {} model", field,
                           name_of(history_.model)));
    }
    if (taken) return;
    if (is_datum(argument)) ignore(op, field);
    argument = Atom::missing;
  }

  void conform_version(Operation& op, const Signature& signature) {
    const bool returned = signature.result == ResultType::versioned_value && is_datum(op.result);
    if (op.version == no_version && signature.takes_version) fail(op, "needs a 'version'");
    if (op.version == no_version && returned) {
      fail(op, R"(must return {"value":V,"version":N} or null in the versioned-map model)");
    }
    if (signature.takes_version || returned) return;
    if (op.version != no_version) ignore(op, "version");
    op.version = 0;
  }

  void conform_result(Operation& op, ResultType type) {
    const bool optional = type == ResultType::none || type == ResultType::optional_boolean;
    if (optional && op.result <= Atom::null) {
      op.result = Atom::missing;
    } else if (op.result == Atom::missing) {
      fail(op, "has returned but has no 'result'");
    } else if (type == ResultType::none) {
      ignore(op, "result");
      op.result = Atom::missing;
    } else if (type == ResultType::boolean || type == ResultType::optional_boolean) {
      if (is_zero_or_one(op.result)) op.result = boolean_atom(op.result == Atom{1});
      if (!is_boolean(op.result)) {
        fail(op,
             "must have true or false as its 'result', not " + history_.atoms.display(op.result));
      }
    }
  }

  History& history_;
  Diagnostics& diagnostics_;
  std::set<std::pair<OpKind, std::string_view>> ignored_;
};

/// Whether each thread's operations are listed in order, and apart. Spares most files a sort.
bool threads_are_plainly_sequential(const History& history) {
  std::unordered_map<Atom, Time> last_return;
  for (const Operation& op : history.operations) {
    if (op.pending) continue;
    const auto [entry, first] = last_return.try_emplace(op.thread, op.ret);
    if (!first && op.call <= entry->second) return false;
    entry->second = op.ret;
  }
  return true;
}

void warn_of_overlap_within_threads(const History& history, Diagnostics& diagnostics) {
  if (threads_are_plainly_sequential(history)) return;
  std::vector<const Operation*> ordered;
  for (const Operation& op : history.operations) {
    if (!op.pending) ordered.push_back(&op);
  }
  std::sort(ordered.begin(), ordered.end(), [](const Operation* a, const Operation* b) {
    return std::tie(a->thread, a->call, a->ret, a) < std::tie(b->thread, b->call, b->ret, b);
  });
  const auto overlap = std::adjacent_find(ordered.begin(), ordered.end(), [](auto* a, auto* b) {
    return a->thread == b->thread && b->call <= a->ret;
  });
  if (overlap == ordered.end()) return;
  const Operation& earlier = **overlap;
  const Operation& later = **std::next(overlap);
  const char* cause = later.call == earlier.ret ? "the clock is too coarse to tell them apart"
                                                : "a thread should make one call at a time";
  diagnostics.warn(later.line,
                   fmt::format("this overlaps the same thread's operation on line {}: {}. Either "
                               "order is accepted",
                               earlier.line, cause));
}

}  // namespace

ModelKind infer_model(const History& history, bool may_be_a_register) {
  const auto& operations = history.operations;
  const auto lacks_key = [](const Operation& op) { return op.key == Atom::missing; };
  if (may_be_a_register && std::all_of(operations.begin(), operations.end(), lacks_key)) {
    return ModelKind::cas_register;
  }
  ModelKind model = ModelKind::set;
  for (const Operation& op : operations) {
    if (op.kind == OpKind::append) return ModelKind::append_map;
    if (op.version != no_version) return ModelKind::versioned_map;
    const bool read_a_value = op.kind == OpKind::get && op.result != Atom::missing &&
                              !is_boolean(op.result) && !is_zero_or_one(op.result);
    if (op.kind == OpKind::put || op.kind == OpKind::cas || is_datum(op.value) || read_a_value) {
      model = ModelKind::map;
    }
  }
  return model;
}

void warn_of_doubtful_model(const History& history, Diagnostics& diagnostics) {
  if (history.model != ModelKind::map) return;
  const Operation* empty_read = nullptr;
  for (const Operation& op : history.operations) {
    const Atom text = op.kind == OpKind::get ? op.result : op.value;
    if (op.pending) continue;
    if ((op.kind != OpKind::put && op.kind != OpKind::get) || !history.atoms.as_string(text))
      return;
    if (empty_read == nullptr && op.kind == OpKind::get && history.atoms.as_string(text) == "")
      empty_read = &op;
  }
  if (empty_read == nullptr) return;
  diagnostics.warn(
      empty_read->line,
      R"(reading this as a map, where "" is a value; if it means absent, give --model append-map)");
}

void conform(History& history, Diagnostics& diagnostics) {
  Conformer conformer(history, diagnostics);
  for (Operation& op : history.operations) conformer.conform(op);
}

void warn_of_weaknesses(const History& history, Diagnostics& diagnostics) {
  const auto has_result = [](const Operation& op) { return op.result != Atom::missing; };
  if (history.operations.empty()) {
    diagnostics.warn(0, "the history is empty, so nothing was checked");
  } else if (std::none_of(history.operations.begin(), history.operations.end(), has_result)) {
    diagnostics.warn(0, "no operation returned a result, so nothing was checked");
  }
  warn_of_overlap_within_threads(history, diagnostics);
}

}  // namespace hindsight
