#include "workloads/capabilities.hpp"

#include <algorithm>

namespace hindsight {

std::string KeyRange::text() const {
  if (*this == KeyRange{}) return "between 2 and 2^30";
  return "between " + std::to_string(lowest) + " and " + std::to_string(highest);
}

bool Capabilities::returns_lists() const {
  return std::ranges::any_of(model->operations, [&](const Signature& operation) {
    return operation.returns_list() && operations.has(operation.kind);
  });
}

bool Capabilities::has_compound_calls() const {
  constexpr OpSet compound = [] {
    OpSet kinds;
    for (const Signature& operation : structure_operations)
      kinds.set(operation.kind, operation.is_compound());
    return kinds;
  }();
  return (operations.bits & compound.bits) != 0;
}

OpSet Capabilities::may_do_nothing() const {
  OpSet kinds = promises.best_effort;
  kinds.add(OpKind::push_many);
  kinds.set(OpKind::pop_many, promises.any_empty || promises.weak.has(OpKind::pop_many));
  for (const OpKind removal : {OpKind::pop, OpKind::steal}) kinds.set(removal, promises.any_empty);
  return {kinds.bits & operations.bits};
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
    if (operation.effect == effect && operations.has(operation.kind) && !operation.is_multikey() &&
        !operation.is_batch())
      return operation.kind;
  }
  return std::nullopt;
}

std::optional<OpKind> Capabilities::adder() const {
  for (const Signature& operation : structure_operations) {
    if (operation.effect == Effect::adds && may_overlap(operation.kind) && !operation.is_batch())
      return operation.kind;
  }
  return std::nullopt;
}

std::optional<OpKind> Capabilities::closing_read() const {
  for (const OpKind kind : model->closing_reads) {
    const bool is_restricted =
        (unique_inserts && must_be_unique(kind)) || (present_erases && kind == OpKind::erase);
    if (with_results.has(kind) && !is_restricted) return kind;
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
