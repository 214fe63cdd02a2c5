#include "checkers/formats/model_inference.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace hindsight {
namespace {

/// In JSON Lines, a missing key is a mistake unless every operation has a register's name.
bool is_register(const Draft& draft) {
  const auto fits = [&](const Operation& op) {
    return op.key == Atom::missing && (draft.is_jepsen || op.kind == OpKind::cas ||
                                       draft.words.is(op, "write") || draft.words.is(op, "read"));
  };
  const auto& operations = draft.history.operations;
  return (draft.is_jepsen || !operations.empty()) && std::ranges::all_of(operations, fits);
}

bool could_mean_presence(Atom result) {
  return is_boolean(result) || result == Atom{0} || result == Atom{1};
}

bool shows_a_value(const Operation& op) {
  return op.kind == OpKind::put || op.kind == OpKind::cas || is_datum(op.value) ||
         (op.kind == OpKind::get && op.result != Atom::missing && !could_mean_presence(op.result));
}

/// For operations that show no value. An insert then shows a set. Without one, a get of 0 or 1 may
/// have returned presence or a value, and only its name hints at which.
ModelKind set_or_map(const Draft& draft, bool has_initial_value, Diagnostics& diagnostics) {
  const auto& operations = draft.history.operations;
  const auto is_insert = [](const Operation& op) { return op.kind == OpKind::insert; };
  if (std::ranges::any_of(operations, is_insert)) return ModelKind::set;
  if (has_initial_value) return ModelKind::map;
  const auto doubtful = std::ranges::find_if(operations, [&](const Operation& op) {
    return op.kind == OpKind::get && op.result != Atom::missing &&
           (draft.is_jepsen || !is_boolean(op.result));
  });
  if (doubtful == operations.end()) return ModelKind::set;
  const bool is_value = !is_boolean(doubtful->result) &&
                        (draft.words.is(*doubtful, "get") || draft.words.is(*doubtful, "read"));
  diagnostics.note(
      doubtful->line,
      fmt::format("this was read as a {}, where the {} from {} {}; if it {}, give --model {}",
                  is_value ? "map" : "set", draft.history.atoms.display(doubtful->result),
                  in_quotes(draft.words.of(*doubtful)),
                  is_value ? "is a value" : "says whether the key is present",
                  is_value ? "says whether the key is present" : "is a value",
                  is_value ? "set" : "map"));
  return is_value ? ModelKind::map : ModelKind::set;
}

/// An append-map that happens to have no append looks like a map of strings.
void note_empty_read(const History& history, Diagnostics& diagnostics) {
  const Operation* empty_read = nullptr;
  for (const Operation& op : history.operations) {
    if (op.pending) continue;
    const auto text = history.atoms.as_string(op.kind == OpKind::get ? op.result : op.value);
    if ((op.kind != OpKind::put && op.kind != OpKind::get) || !text) return;
    if (empty_read == nullptr && op.kind == OpKind::get && text->empty()) empty_read = &op;
  }
  if (empty_read == nullptr) return;
  diagnostics.note(empty_read->line,
                   R"(this was read as a map, where "" is a value; if it means absent, give )"
                   "--model append-map");
}

}  // namespace

ModelKind infer_model(const Draft& draft, bool has_initial_value, Diagnostics& diagnostics) {
  if (is_register(draft)) return ModelKind::cas_register;
  bool has_values = false;
  for (const Operation& op : draft.history.operations) {
    if (op.kind == OpKind::append) return ModelKind::append_map;
    if (op.version != no_version) return ModelKind::versioned_map;
    has_values = has_values || shows_a_value(op);
  }
  if (!has_values) return set_or_map(draft, has_initial_value, diagnostics);
  note_empty_read(draft.history, diagnostics);
  return ModelKind::map;
}

}  // namespace hindsight
