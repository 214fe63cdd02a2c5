#include "workloads/capabilities.hpp"

#include <algorithm>

namespace hindsight {

bool Capabilities::lists_entries() const {
  return std::ranges::any_of(structure_operations, [&](const Signature& operation) {
    return operation.result == ResultType::entries && operations.has(operation.kind);
  });
}

bool Capabilities::has_waits() const {
  return without_waits().operations.bits != operations.bits;
}

Capabilities Capabilities::without_waits() const {
  Capabilities rest = *this;
  rest.operations = rest.with_results = {};
  for (const Signature& operation : model->operations) {
    if (operation.waits) continue;
    if (operations.has(operation.kind)) rest.operations.add(operation.kind);
    if (with_results.has(operation.kind)) rest.with_results.add(operation.kind);
  }
  return rest;
}

std::optional<OpKind> Capabilities::first_that(Effect effect) const {
  for (const Signature& operation : structure_operations) {
    if (operation.effect == effect && operations.has(operation.kind) && !operation.is_multikey())
      return operation.kind;
  }
  return std::nullopt;
}

std::optional<OpKind> Capabilities::adder() const {
  for (const Signature& operation : structure_operations) {
    if (operation.effect == Effect::adds && may_overlap(operation.kind)) return operation.kind;
  }
  return std::nullopt;
}

std::optional<OpKind> Capabilities::closing_read() const {
  for (const OpKind kind : model->closing_reads) {
    if (with_results.has(kind) && !(unique_inserts && must_be_unique(kind))) return kind;
  }
  return std::nullopt;
}

std::optional<OpKind> Capabilities::overlapping_read() const {
  for (const OpKind kind : model->closing_reads) {
    if (may_overlap(kind) && !structure_operation(kind).writes()) return kind;
  }
  return std::nullopt;
}

std::uint32_t Capabilities::usable_threads() const {
  const auto is_for_others = [&](const Signature& operation) {
    return operations.has(operation.kind) && operation.caller != Caller::owner;
  };
  if ((single_writer && !overlapping_read()) ||
      std::ranges::none_of(model->operations, is_for_others))
    return 1;
  const bool has_one_owner = model->discipline == Discipline::either_end;
  return std::min(max_threads, (has_one_owner ? 1 : max_producers) + max_consumers);
}

}  // namespace hindsight
