#include "workloads/capabilities.hpp"

#include <algorithm>

namespace hindsight {

bool Capabilities::lists_entries() const {
  return std::ranges::any_of(structure_operations, [&](const Signature& operation) {
    return operation.result == ResultType::entries && operations.has(operation.kind);
  });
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
  return single_writer && !overlapping_read() ? 1 : max_threads;
}

std::optional<std::string> Capabilities::why_untestable() const {
  if (!closing_read()) return "none of its operations returns a result, so nothing can be checked";
  if (!adder()) return "it has neither insert nor put, so it would stay empty";
  return std::nullopt;
}

}  // namespace hindsight
