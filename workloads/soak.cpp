#include "workloads/soak.hpp"

namespace hindsight {

std::optional<std::string> why_not_soakable(const Capabilities& can) {
  if (can.operations.has(OpKind::cas) && !can.operations.has(OpKind::get)) {
    return "soak must read the values back between phases, and it has cas but no get";
  }
  return std::nullopt;
}

std::vector<Entry> contents_after(std::span<const Operation> closing_reads) {
  constexpr Atom unobservable{smallest_datum};
  std::vector<Entry> contents;
  for (const Operation& op : closing_reads) {
    if (op.kind == OpKind::get) {
      if (is_datum(op.result)) contents.push_back({op.key, op.result, op.version});
    } else if (op.kind == OpKind::contains ? op.result == Atom::yes : op.kind != OpKind::erase) {
      contents.push_back({op.key, unobservable});
    }
  }
  return contents;
}

}  // namespace hindsight
