#include "checkers/formats/object_record.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "checkers/models/users_object.hpp"

namespace hindsight {
namespace {

std::vector<ShownEntry> listed(const nlohmann::json& result, ResultType type) {
  const bool has_pairs = type == ResultType::pairs;
  const auto malformed = [&] {
    return InputError(
        fmt::format("'result' must be a list of {}", has_pairs ? "pairs of integers" : "integers"));
  };
  if (!result.is_array()) throw malformed();
  std::vector<ShownEntry> items;
  for (const nlohmann::json& item : result) {
    const nlohmann::json pair = has_pairs ? item : nlohmann::json::array({item, 0});
    if (!pair.is_array() || pair.size() != 2 || !pair[0].is_number_integer() ||
        !pair[1].is_number_integer())
      throw malformed();
    items.push_back({pair[0].get<std::int64_t>(), pair[1].get<std::int64_t>()});
  }
  return items;
}

}  // namespace

void add_object_operation(const JsonRecord& record, const Model& model, History& history) {
  auto fields = nlohmann::json::parse(record.text);
  const auto integer = [&](const std::string& name) {
    if (!fields[name].is_number_integer())
      throw InputError(fmt::format("the operation must have an integer in '{}'", name));
    return fields[name].get<std::int64_t>();
  };
  const Signature* signature =
      fields["op"].is_string() ? model.find(fields["op"].get<std::string>()) : nullptr;
  if (signature == nullptr) throw InputError("'op' must be one of the header's 'operations'");

  Operation op{.call = integer("call"), .line = record.line, .kind = signature->kind};
  op.thread = fields["thread"].is_string()
                  ? history.atoms.string(fields["thread"].get<std::string>())
                  : history.atoms.integer(integer("thread"));
  op.pending = fields["return"].is_null();
  op.ret = op.pending ? op.call : integer("return");
  if (op.ret < op.call) throw InputError("the operation returns before its call");
  std::array<std::int64_t, 3> arguments{};
  std::ranges::transform(argument_fields(*signature), arguments.begin(), integer);
  op.set_own_arguments(arguments);
  if (!op.pending && signature->result == ResultType::value)
    op.result = fields["result"].is_null() ? Atom::null : history.atoms.integer(integer("result"));
  if (!op.pending && signature->result == ResultType::boolean) {
    if (!fields["result"].is_boolean()) throw InputError("'result' must be true or false");
    op.result = boolean_atom(fields["result"].get<bool>());
  }
  if (!op.pending && signature->returns_list())
    op.result =
        whole_list(history.atoms, signature->result, listed(fields["result"], signature->result));
  history.operations.push_back(op);
}

}  // namespace hindsight
