#include "workloads/soak.hpp"

namespace hindsight {

std::optional<std::string> why_not_soakable(const Capabilities& can) {
  if (can.model->signature(can.closing_read().value()).returns_value()) return std::nullopt;
  for (const Signature& operation : can.model->operations) {
    if (!can.operations.has(operation.kind) || !operation.takes_expect()) continue;
    return "soak must read the values back between phases, and it has " +
           std::string(operation.name) + " but no get";
  }
  return std::nullopt;
}

std::vector<Entry> contents_after(std::span<const Operation> closing_reads) {
  constexpr Atom unobservable{smallest_datum};
  std::vector<Entry> contents;
  for (const Operation& op : closing_reads) {
    const Signature& read = structure_operation(op.kind);
    if (read.returns_value()) {
      if (is_datum(op.result)) contents.push_back({op.key, op.result, op.version});
    } else if (read.writes() ? read.effect != Effect::removes : op.result == Atom::yes) {
      contents.push_back({op.key, unobservable});
    }
  }
  return contents;
}

}  // namespace hindsight
