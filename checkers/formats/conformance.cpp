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

/// If so, a get that returned true or false returned a value. Otherwise it reported presence.
bool stores_booleans(const History& history) {
  const AtomTable& atoms = history.atoms;
  if (history.model == ModelKind::cas_register) return true;
  if (atoms.bytes() == 0) return false;
  return std::ranges::any_of(
             history.initial,
             [&](const Entry& entry) { return atoms.is_stored_boolean(entry.value); }) ||
         std::ranges::any_of(history.operations, [&](const Operation& op) {
           return is_write(op.kind) &&
                  (atoms.is_stored_boolean(op.value) || atoms.is_stored_boolean(op.expect));
         });
}

class Conformer {
 public:
  Conformer(Draft& draft, bool stores_booleans, Diagnostics& diagnostics)
      : draft_(draft),
        history_(draft.history),
        stores_booleans_(stores_booleans),
        diagnostics_(diagnostics) {}

  void conform(Operation& op) {
    if (op.kind == OpKind::get) settle_read(op);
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
    diagnostics_.fail(op.line, fmt::format("{} {}", in_quotes(draft_.words.of(op)), complaint));
  }

  /// Decides whether a get returned a value or reported presence. Jepsen's `read` is always a get.
  void settle_read(Operation& op) {
    if (history_.model == ModelKind::set) {
      op.kind = OpKind::contains;
    } else if (!is_boolean(op.result)) {
      return;
    } else if (stores_booleans_ || (draft_.is_jepsen && draft_.words.is(op, "read"))) {
      op.result = history_.atoms.stored_boolean(op.result == Atom::yes);
    } else {
      op.kind = OpKind::contains;
    }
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
    diagnostics_.warn(op.line,
                      fmt::format("ignoring '{}': {} has none in the {} model", field,
                                  in_quotes(draft_.words.of(op)), name_of(history_.model)));
  }

  void conform_argument(const Operation& op, Atom& argument, bool taken, std::string_view field) {
    const bool may_be_null = history_.model == ModelKind::cas_register ||
                             (history_.model == ModelKind::map && op.kind != OpKind::insert);
    if (taken && !is_datum(argument) && !(may_be_null && argument == Atom::null)) {
      fail(op, fmt::format("needs an integer, a string or a Boolean in '{}' in the {} model", field,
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

  const Draft& draft_;
  History& history_;
  bool stores_booleans_;
  Diagnostics& diagnostics_;
  std::set<std::pair<OpKind, std::string_view>> ignored_;
};

/// Whether each thread's operations are listed in order, and apart. Spares most files a sort.
bool threads_are_plainly_sequential(const History& history) {
  constexpr std::size_t most_threads_tracked = 4096;
  std::unordered_map<Atom, Time> last_return;
  for (const Operation& op : history.operations) {
    if (op.pending) continue;
    const auto [entry, first] = last_return.try_emplace(op.thread, op.ret);
    if (first ? last_return.size() > most_threads_tracked : op.call <= entry->second) return false;
    entry->second = op.ret;
  }
  return true;
}

}  // namespace

void conform(Draft& draft, bool starts_as_boolean, Diagnostics& diagnostics) {
  Conformer conformer(draft, starts_as_boolean || stores_booleans(draft.history), diagnostics);
  std::vector<Operation>& operations = draft.history.operations;
  if (!draft.is_void.empty()) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < operations.size(); ++i) {
      if (!draft.is_void[i]) operations[kept++] = operations[i];
    }
    operations.resize(kept);
  }
  for (Operation& op : operations) conformer.conform(op);
}

void warn_of_overlap_within_threads(const History& history, Diagnostics& diagnostics) {
  if (threads_are_plainly_sequential(history)) return;
  std::vector<const Operation*> ordered;
  ordered.reserve(history.operations.size());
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

}  // namespace hindsight
