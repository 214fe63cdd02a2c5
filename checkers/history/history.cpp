#include "checkers/history/history.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"

namespace hindsight {

std::string describe_result(const History& history, const Operation& op) {
  std::string text = history.atoms.display(op.result);
  if (history.model == ModelKind::versioned_map && is_datum(op.result)) {
    text += fmt::format(" (version {})", op.version);
  }
  return text;
}

std::string describe_call(const History& history, const Operation& op) {
  const Signature& signature = *find_signature(history.model, op.kind);
  std::vector<std::string> arguments;
  if (op.key != Atom::missing) arguments.push_back(history.atoms.display(op.key));
  if (signature.takes_expect) arguments.push_back(history.atoms.display(op.expect));
  if (signature.takes_value) arguments.push_back(history.atoms.display(op.value));
  if (signature.takes_version) arguments.push_back(fmt::format("version {}", op.version));
  return fmt::format("{}({})", name_of(op.kind, history.model), joined(arguments, ", "));
}

std::string describe(const History& history, const Operation& op) {
  const std::string call = describe_call(history, op);
  return op.result == Atom::missing ? call : call + " -> " + describe_result(history, op);
}

std::string describe_key(const History& history, Atom key) {
  return key == Atom::missing ? "the register" : "key " + history.atoms.display(key);
}

}  // namespace hindsight
