#include "checkers/formats/model_inference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/formats/argument_kinds.hpp"
#include "checkers/models/append_map.hpp"
#include "checkers/models/collections.hpp"
#include "checkers/models/counter.hpp"
#include "checkers/models/guarded_models.hpp"
#include "checkers/models/table.hpp"
#include "checkers/models/versioned_map.hpp"

namespace hindsight {
namespace {

/// In JSON Lines, a missing key is a mistake unless every operation has a register's name.
bool is_register(const Draft& draft) {
  const auto fits = [&](const Operation& op) {
    return op.key == Atom::missing && !draft.words.usual_meaning(op.word).is_multikey() &&
           (draft.is_jepsen || op.kind == OpKind::cas || draft.words.is(op, "write") ||
            draft.words.is(op, "read"));
  };
  const auto& operations = draft.history.operations;
  return (draft.is_jepsen || !operations.empty()) && std::ranges::all_of(operations, fits);
}

bool could_mean_presence(Atom result) {
  return is_boolean(result) || result == Atom{0} || result == Atom{1};
}

bool shows_a_value(const Draft& draft, const Operation& op) {
  const Signature& usual = draft.words.usual_meaning(op.word);
  if (usual.result == ResultType::entries && !usual.uses_snapshot() && op.result != Atom::missing) {
    const std::span<const ListedEntry> entries = draft.history.lists[op.result];
    return !entries.empty() && entries.front().value != Atom::missing;
  }
  if (usual.is_batch() || usual.uses_snapshot()) return true;
  if (usual.needs_promise) return !usual.is_multikey();
  return op.kind == OpKind::put || op.kind == OpKind::cas || is_datum(op.value) ||
         (op.kind == OpKind::get && op.result != Atom::missing && !could_mean_presence(op.result));
}

/// For operations that show no value. An insert then shows a set. Without one, a get of 0 or 1 may
/// have returned presence or a value, and only its name hints at which.
const Model* set_or_map(const Draft& draft, bool has_initial_value, Diagnostics& diagnostics) {
  const auto& operations = draft.history.operations;
  const auto is_insert = [](const Operation& op) { return op.kind == OpKind::insert; };
  if (std::ranges::any_of(operations, is_insert)) return &models::set;
  if (has_initial_value) return &models::map;
  const auto doubtful = std::ranges::find_if(operations, [&](const Operation& op) {
    return op.kind == OpKind::get && op.result != Atom::missing &&
           (draft.is_jepsen || !is_boolean(op.result));
  });
  if (doubtful == operations.end()) return &models::set;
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
  return is_value ? &models::map : &models::set;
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

/// The model that the entries of the header's "initial" show, or null.
const Model* model_of_initial(const Json& header) {
  if (!header.contains("initial") || !header["initial"].is_array() || header["initial"].empty())
    return nullptr;
  const Json& item = header["initial"][0];
  if (!item.is_array()) return &models::set;
  if (item.size() == 3 || (item.size() == 2 && item[1].is_object())) return &models::versioned_map;
  return &models::map;
}

/// These share their operations' names, so the arguments and the results must tell them apart.
constexpr auto key_value_stores =
    std::to_array<const Model*>({&models::set, &models::map, &models::versioned_map,
                                 &models::cas_register, &models::append_map});

const Model* simplest_store(const Draft& draft, bool has_initial_value, Diagnostics& diagnostics) {
  if (draft.reads_whole_sets) return &models::set;
  if (is_register(draft)) return &models::cas_register;
  if (draft.words.has("append")) return &models::append_map;
  bool has_values = false;
  for (const Operation& op : draft.history.operations) {
    if (op.version != no_version) return &models::versioned_map;
    has_values = has_values || shows_a_value(draft, op);
  }
  if (!has_values) return set_or_map(draft, has_initial_value, diagnostics);
  note_empty_read(draft.history, diagnostics);
  return &models::map;
}

bool has_names_and_keys_of(const Model& model, const Draft& draft) {
  const auto has_key = [&](const Operation& op) {
    return op.key != Atom::missing || draft.words.usual_meaning(op.word).is_multikey();
  };
  const std::vector<const Signature*> meanings = draft.words.meanings_in(model);
  const std::vector<Operation>& operations = draft.history.operations;
  return std::ranges::count(meanings, nullptr) == 0 &&
         (model.keys != KeyUse::always || operations.empty() ||
          std::ranges::any_of(operations, has_key));
}

bool has_values_of(const Model& model, const Draft& draft) {
  const std::vector<const Signature*> meanings = draft.words.meanings_in(model);
  return std::ranges::all_of(draft.history.operations, [&](const Operation& op) {
    const Signature& signature = *meanings[op.word];
    return is_of_kind(op.value, signature.value, draft.history.atoms) &&
           (signature.result != ResultType::none || op.result <= Atom::null);
  });
}

/// With a key, `add` is also a map's insert. Jepsen's tests, and files that say `read`, mean a
/// counter by it. Throws InputError if nothing tells the two apart.
bool is_keyed_counter(const Draft& draft, Diagnostics& diagnostics) {
  const std::vector<Operation>& operations = draft.history.operations;
  if (!draft.words.has_spelling("add") || draft.reads_whole_sets ||
      !has_names_and_keys_of(models::counter, draft) || !has_values_of(models::counter, draft))
    return false;
  const auto could_be_total = [&](const Operation& op) {
    return op.result == Atom::missing || is_small_integer(op.result) ||
           (op.result == Atom::null &&
            (draft.is_jepsen || op.kind != OpKind::get || draft.words.is(op, "read")));
  };
  const auto keyed_add = std::ranges::find_if(operations, [&](const Operation& op) {
    return op.key != Atom::missing && draft.words.is(op, "add");
  });
  if (keyed_add == operations.end() || !std::ranges::all_of(operations, could_be_total))
    return false;
  if (draft.is_jepsen) return true;
  if (draft.words.has_spelling("get")) {
    throw InputError(
        "'add' could add to a counter, or insert into a map; give --model counter or --model map");
  }
  diagnostics.note(keyed_add->line,
                   "this was read as adding to a counter; if it inserts a key, give --model map");
  return true;
}

/// Null unless some operation is only a collection's.
const Model* collection_of(const Draft& draft) {
  const OperationWords& words = draft.words;
  if (words.has("steal")) return &models::work_deque;
  if (!std::ranges::any_of(models::queue.operations,
                           [&](const Signature& operation) { return words.has(operation.name); }))
    return nullptr;
  const auto names_a_queue = [&](const Operation& op) {
    return words.is(op, "enqueue") || words.is(op, "dequeue") || words.is(op, "enq") ||
           words.is(op, "deq");
  };
  if (std::ranges::any_of(draft.history.operations, names_a_queue)) return &models::queue;
  throw InputError(
      "the operations do not show in what order values come out; give --model queue, stack or "
      "priority-queue");
}

}  // namespace

const Model* infer_model(const Draft& draft, const Json& header, bool has_initial_value,
                         Diagnostics& diagnostics) {
  if (const Model* collection = collection_of(draft)) return collection;
  const Model* store = model_of_initial(header);
  if (store != &models::set && is_keyed_counter(draft, diagnostics)) return &models::counter;
  if (store == nullptr) store = simplest_store(draft, has_initial_value, diagnostics);
  if (has_names_and_keys_of(*store, draft)) return store;
  for (const Model* model : all_models()) {
    const bool is_store = std::ranges::count(key_value_stores, model) > 0;
    if (!is_store && !model->is_collection() && has_names_and_keys_of(*model, draft) &&
        has_values_of(*model, draft))
      return model;
  }
  return store;  // `conform` will say what does not fit
}

bool infer_booleans_are_values(const Draft& draft) {
  const AtomTable& atoms = draft.history.atoms;
  if (!draft.is_jepsen && atoms.bytes() == 0) return false;
  const auto starts_as_one = [&](const Entry& entry) {
    return atoms.is_stored_boolean(entry.value);
  };
  const auto shows_one = [&](const Operation& op) {
    if (!draft.words.usual_meaning(op.word).writes())
      return draft.is_jepsen && draft.words.is(op, "read");
    return atoms.is_stored_boolean(op.value) || atoms.is_stored_boolean(op.expect);
  };
  return std::ranges::any_of(draft.history.initial, starts_as_one) ||
         std::ranges::any_of(draft.history.operations, shows_one);
}

}  // namespace hindsight
