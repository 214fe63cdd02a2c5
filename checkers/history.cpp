#include "checkers/history.hpp"

#include <fmt/core.h>

namespace hindsight {

std::string describe_call(const History& history, const Operation& op) {
  const Signature& signature = *find_signature(history.model, op.kind);
  std::string arguments = history.atoms.display(op.key);
  if (signature.takes_expect) arguments += ", " + history.atoms.display(op.expect);
  if (signature.takes_value) arguments += ", " + history.atoms.display(op.value);
  if (signature.takes_version) arguments += fmt::format(", version {}", op.version);
  return fmt::format("{}({})", name_of(op.kind), arguments);
}

std::string describe(const History& history, const Operation& op) {
  std::string text = describe_call(history, op);
  if (op.result == Atom::missing) return text;
  text += " -> " + history.atoms.display(op.result);
  if (history.model == ModelKind::versioned_map && is_datum(op.result)) {
    text += fmt::format(" (version {})", op.version);
  }
  return text;
}

}  // namespace hindsight
