#include "checkers/formats/object_record.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "checkers/models/users_object.hpp"

namespace hindsight {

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
  history.operations.push_back(op);
}

}  // namespace hindsight
