#include "workloads/soak.hpp"

namespace hindsight {

std::optional<std::string> why_not_soakable(const Capabilities& can) {
  if (can.model->is_users_object())
    return "soak must read the contents back between phases, and an object has no way to";
  if (can.max_additions != addition_limit)
    return "soak adds to one instance without end, and it states max_additions";
  if (can.model->is_collection()) {
    const Signature& removal = can.model->signature(can.closing_read().value());
    if (!removal.waits && removal.caller != Caller::thief) return std::nullopt;
    return "soak must empty it between phases, and it has no pop";
  }
  const std::optional<OpKind> remove = can.first_that(Effect::removes);
  if (can.unique_inserts && !(remove && can.may_overlap(*remove)))
    return "soak inserts the same keys in every phase, and it has unique_inserts but no erase that "
           "threads may call";
  const Signature& read = can.model->signature(can.closing_read().value());
  if (read.needs_promise)
    return "soak must read the keys back between phases, and it has neither get nor contains";
  if (read.returns_value()) return std::nullopt;
  for (const Signature& operation : can.model->operations) {
    const bool lists_values = operation.result == ResultType::entries && can.model->holds_copies();
    if (!can.operations.has(operation.kind) ||
        !(operation.takes_expect() || operation.returns_value() || lists_values))
      continue;
    return "soak must read the values back between phases, and it has " +
           std::string(operation.name) + " but no get";
  }
  return std::nullopt;
}

std::vector<Entry> contents_after(std::span<const Operation> closing_reads) {
  constexpr Atom unobservable{smallest_datum};
  std::vector<Entry> contents;
  for (const Operation& op : closing_reads) {
    if (op.kind != closing_reads.back().kind) continue;  // it came before the reads
    const Signature& read = structure_operation(op.kind);
    if (read.extent == Extent::none) break;  // they have emptied it
    if (read.returns_value()) {
      if (is_datum(op.result)) contents.push_back({op.key, op.result, op.version});
    } else if (read.writes() ? read.effect != Effect::removes : op.result == Atom::yes) {
      contents.push_back({op.key, unobservable});
    }
  }
  return contents;
}

}  // namespace hindsight
