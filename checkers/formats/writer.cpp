#include "checkers/formats/writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "checkers/formats/exact_time.hpp"
#include "checkers/formats/header.hpp"
#include "checkers/formats/initial_state.hpp"
#include "checkers/models/users_object.hpp"

namespace hindsight {
namespace {

/// The oldest that has all that `history` uses, so that older programs can read what they can.
int version_needed(const History& history) {
  const PromiseTable& promises = history.promises;
  if (promises.best_effort.bits != 0 || promises.any_order || promises.any_empty) return 3;
  OpSet used = promises.stated;
  for (const Operation& op : history.operations) used.add(op.kind);
  int version = std::max(history.model->format_version, promises.empty() ? 1 : 2);
  for (const Signature& operation : history.model->operations) {
    if (used.has(operation.kind) && operation.needs_promise)
      version = std::max(version, operation.is_compound() ? 3 : 2);
  }
  return version;
}

std::string entries_text(const History& history, Atom list) {
  std::vector<std::string> items;
  for (const auto& [key, value] : history.lists[list]) {
    const std::string text = history.atoms.json(key);
    items.push_back(
        value == Atom::missing ? text : fmt::format("[{},{}]", text, history.atoms.json(value)));
  }
  return fmt::format("[{}]", joined(items, ","));
}

std::string header_line(const History& history, const Json& extra) {
  std::string line =
      fmt::format(R"({{"hindsight":{},"model":"{}")", version_needed(history), history.model->name);
  if (!history.promises.empty())
    line += R"(,"promises":)" + json_line(promises_json(history.promises, *history.model));
  if (history.promises.capacity != 0)
    line += fmt::format(R"(,"capacity":{})", history.promises.capacity);
  line += history.model->header_fields();
  if (!history.initial.empty()) line += R"(,"initial":)" + initial_text(history);
  for (const auto& item : extra.items()) {
    line += fmt::format(",{}:{}", json_string(item.key()), json_line(item.value()));
  }
  return line + "}\n";
}

void append_operation(const History& history, const Operation& op, std::string& text) {
  const Signature& signature = history.model->signature(op.kind);
  const AtomTable& atoms = history.atoms;
  text += fmt::format(R"({{"thread":{},"op":"{}")", atoms.json(op.thread), method_of(signature));
  if (signature.uses_snapshot())
    text += fmt::format(R"(,"snapshot":{})", atoms.json(op.snapshot()));
  if (signature.takes_range()) {
    text += fmt::format(R"(,"from":{},"to":{})", atoms.json(op.key), atoms.json(op.range_end()));
  } else if (op.key != Atom::missing && signature.extent != Extent::all) {
    text += fmt::format(R"(,"key":{})", atoms.json(op.key));
  }
  if (signature.takes_expect()) text += fmt::format(R"(,"expect":{})", atoms.json(op.expect));
  if (signature.takes_value()) text += fmt::format(R"(,"value":{})", atoms.json(op.value));
  if (signature.is_batch()) {
    text += fmt::format(
        R"(,"{}":{})", batch_argument_names.at(static_cast<std::size_t>(signature.batch)),
        signature.batch == Batch::most ? atoms.json(op.value) : entries_text(history, op.batch()));
  }
  if (signature.takes_version) text += fmt::format(R"(,"version":{})", op.version);
  std::size_t argument = 0;
  for (const std::string& field : argument_fields(signature))
    text += fmt::format(R"(,"{}":{})", field, op.own_arguments().at(argument++));
  if (op.result != Atom::missing) {
    // Where there are keys, a bare true or false could be read back as the key's presence.
    const bool is_wrapped = op.key != Atom::missing && signature.result == ResultType::value &&
                            atoms.is_stored_boolean(op.result);
    const std::string result =
        signature.result == ResultType::entries || signature.result == ResultType::values
            ? entries_text(history, op.result)
            : value_text(history, op.result, op.version);
    text += R"(,"result":)" + (is_wrapped ? R"({"value":)" + result + "}" : result);
  }
  text += fmt::format(",\"call\":{},\"return\":{}}}\n", time_text(history, op.call),
                      op.pending ? "null" : time_text(history, op.ret));
}

}  // namespace

std::string value_text(const History& history, Atom value, std::int64_t version) {
  std::string text = history.atoms.json(value);
  if (history.model->holds != Holds::versioned_value || !is_datum(value)) return text;
  return fmt::format(R"({{"value":{},"version":{}}})", text, version);
}

std::string history_text(const History& history) {
  return history_text(history, Json::object());
}

std::string history_text(const History& history, const Json& extra) {
  std::string text = header_line(history, extra);
  for (const Operation& op : history.operations) append_operation(history, op, text);
  return text;
}

}  // namespace hindsight
