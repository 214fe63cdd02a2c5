#include "checkers/formats/conformance.hpp"

#include <fmt/format.h>

#include <set>
#include <span>
#include <utility>

#include "checkers/formats/argument_kinds.hpp"

namespace hindsight {
namespace {

bool is_zero_or_one(Atom atom) {
  return atom == Atom{0} || atom == Atom{1};
}

struct Deferred {};

/// Fits the operations of a draft that has no void ones. Several can work on one draft at once if
/// they have no `diagnostics`: each then throws Deferred where it would report or add an atom.
class Conformer {
 public:
  Conformer(Draft& draft, bool booleans_are_values, Diagnostics* diagnostics)
      : draft_(draft),
        atoms_(draft.history.atoms),
        model_(*draft.history.model),
        meanings_(draft.words.meanings_in(model_)),
        presence_test_(booleans_are_values ? nullptr : find_presence_test(model_)),
        has_keys_(draft.history.has_keys()),
        diagnostics_(diagnostics) {}

  Operation conformed(Operation op) {
    const Signature* signature = meanings_[op.word];
    if (signature == nullptr)
      fail(op, fmt::format("is not an operation of the {} model", model_.name));
    if (is_boolean(op.result) && signature->returns_value())
      signature = settle_boolean_read(op, signature);
    op.kind = signature->kind;
    if (signature->is_compound() && !draft_.is_json_lines)
      fail(op, "can be given only in JSON Lines");
    if (signature->extent >= Extent::all) {
      if (!draft_.reads_whole_sets) conform_argument(op, op.key, ArgumentKind::none, "key");
    } else if (has_keys_ != (op.key != Atom::missing)) {
      fail_for_key(op);
    }
    if (signature->takes_range()) {
      require(op, op.range_end(), ArgumentKind::datum, "to");
    } else if (!signature->is_batch()) {
      conform_argument(op, op.expect, signature->expect, "expect");
    }
    if (!signature->uses_snapshot() && signature->batch != Batch::most)
      conform_argument(op, op.value, signature->value, "value");
    if (!op.pending) conform_result(op, signature->result);
    if (!op.pending && signature->needs_promise) require_possible_result(op, *signature);
    conform_version(op, *signature);
    return op;
  }

 private:
  void require_sole_use() const {
    if (diagnostics_ == nullptr) throw Deferred{};
  }

  [[noreturn]] void fail(const Operation& op, std::string_view complaint) const {
    require_sole_use();
    diagnostics_->fail(op.line, fmt::format("{} {}", in_quotes(draft_.words.of(op)), complaint));
  }

  [[noreturn]] void fail_for_key(const Operation& op) const {
    if (has_keys_) fail(op, "has no 'key'");
    if (model_.keys == KeyUse::all_or_none)
      fail(op, "has a key, and the history starts without one");
    fail(op, fmt::format("has a key, and a {} has none; use the map model", model_.name));
  }

  /// A read that returned true or false has returned a value, or else was a test of presence.
  const Signature* settle_boolean_read(Operation& op, const Signature* read) {
    if (presence_test_ != nullptr && !read->writes() && !read->uses_snapshot())
      return presence_test_;
    require_sole_use();
    op.result = atoms_.stored_boolean(op.result == Atom::yes);
    return read;
  }

  void ignore(const Operation& op, std::string_view field) {
    require_sole_use();
    if (!ignored_.emplace(op.kind, field).second) return;
    diagnostics_->warn(op.line, fmt::format("ignoring '{}': {} has none in the {} model", field,
                                            in_quotes(draft_.words.of(op)), model_.name));
  }

  void require(const Operation& op, Atom atom, ArgumentKind kind, std::string_view field) const {
    if (is_of_kind(atom, kind, atoms_)) return;
    fail(op,
         fmt::format("must have {} in '{}' in the {} model{}", describe(kind), field, model_.name,
                     atom == Atom::missing ? "" : ", not " + atoms_.display(atom)));
  }

  void conform_argument(const Operation& op, Atom& argument, ArgumentKind kind,
                        std::string_view field) {
    if (kind != ArgumentKind::none) return require(op, argument, kind, field);
    if (is_datum(argument)) ignore(op, field);
    argument = Atom::missing;
  }

  void conform_version(Operation& op, const Signature& signature) {
    const bool returned = signature.result == ResultType::versioned_value && is_datum(op.result);
    if (op.version == no_version && signature.takes_version) fail(op, "needs a 'version'");
    if (op.version == no_version && returned) {
      fail(op, fmt::format(R"(must return {{"value":V,"version":N}} or null in the {} model)",
                           model_.name));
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
      if (!is_boolean(op.result))
        fail(op, "must have true or false as its 'result', not " + atoms_.display(op.result));
    } else if (model_.signature(op.kind).waits) {
      require(op, op.result, ArgumentKind::datum, "result");
    } else if (model_.holds == Holds::string || model_.holds == Holds::integer) {
      if (model_.holds == Holds::string && op.result == Atom::null) {
        require_sole_use();
        op.result = atoms_.string("");
      }
      // A key that was never written is often read as nil.
      if (model_.holds == Holds::integer && op.result == Atom::null && has_keys_)
        op.result = Atom{0};
      require(op, op.result, kind_held_by(model_), "result");
    }
  }

  void require_possible_result(const Operation& op, const Signature& signature) const {
    if (signature.result == ResultType::least_key)
      return require(op, op.result, ArgumentKind::datum_or_null, "result");
    if (signature.adds_if_absent()) return require(op, op.result, ArgumentKind::datum, "result");
    if (signature.result == ResultType::count &&
        (!is_datum(op.result) || atoms_.as_string(op.result)))
      fail(op, "must have an integer as its 'result', not " + atoms_.display(op.result));
    if (signature.result != ResultType::entries) return;
    const bool has_values = model_.holds != Holds::presence;
    for (const ListedEntry& entry : draft_.history.lists[op.result]) {
      if (has_values == (entry.value != Atom::missing)) continue;
      fail(op, fmt::format("must list {} in the {} model",
                           has_values ? "[key, value] pairs" : "keys without values", model_.name));
    }
  }

  const Draft& draft_;
  AtomTable& atoms_;
  const Model& model_;
  std::vector<const Signature*> meanings_;  // by word
  const Signature* presence_test_;          // null if a Boolean that is read is always a value
  bool has_keys_;
  Diagnostics* diagnostics_;
  std::set<std::pair<OpKind, std::string_view>> ignored_;
};

DroppedCalls drop_void_operations(Draft& draft, bool booleans_are_values) {
  if (draft.is_void.empty()) return {};
  std::vector<Operation>& operations = draft.history.operations;
  std::vector<FailedWrite> writes;
  for (const auto& [index, is_drain] : draft.failed) {
    if (draft.words.usual_meaning(operations[index].word).writes())
      writes.push_back({operations[index], is_drain});
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    if (!draft.is_void[i]) operations[kept++] = operations[i];
  }
  DroppedCalls dropped{draft.failed.size(), operations.size() - kept - draft.failed.size()};
  operations.resize(kept);

  Conformer conformer(draft, booleans_are_values, nullptr);
  for (const auto& [op, is_drain] : writes) {
    try {
      dropped.writes.push_back({conformer.conformed(op), is_drain});
    } catch (const Deferred&) {
      continue;  // it may have failed for that very reason
    }
  }
  return dropped;
}

}  // namespace

DroppedCalls conform(Draft& draft, bool booleans_are_values, const Spread& spread,
                     Diagnostics& diagnostics) {
  DroppedCalls dropped = drop_void_operations(draft, booleans_are_values);
  std::vector<Operation>& operations = draft.history.operations;
  const auto conform_until_deferred = [&](std::span<Operation> stretch) {
    Conformer conformer(draft, booleans_are_values, nullptr);
    std::size_t done = 0;
    try {
      for (; done < stretch.size(); ++done) stretch[done] = conformer.conformed(stretch[done]);
    } catch (const Deferred&) {
      return stretch.subspan(done);
    }
    return std::span<Operation>();
  };
  // What is left goes in the file's order, so the messages do not depend on the cores.
  Conformer conformer(draft, booleans_are_values, &diagnostics);
  for (const auto left : spread.map_stretches(std::span(operations), conform_until_deferred)) {
    for (Operation& op : left) op = conformer.conformed(op);
  }
  return dropped;
}

}  // namespace hindsight
