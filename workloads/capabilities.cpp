#include "workloads/capabilities.hpp"

namespace hindsight {

std::optional<OpKind> Capabilities::first_that(Effect effect) const {
  for (const Signature& operation : structure_operations) {
    if (operation.effect == effect && operations.has(operation.kind)) return operation.kind;
  }
  return std::nullopt;
}

std::optional<OpKind> Capabilities::adder() const {
  return first_that(Effect::adds);
}

std::optional<OpKind> Capabilities::closing_read() const {
  for (const OpKind kind : model->closing_reads) {
    if (with_results.has(kind)) return kind;
  }
  return std::nullopt;
}

std::uint32_t Capabilities::usable_threads() const {
  return single_writer && !first_that(Effect::reads) ? 1 : max_threads;
}

std::optional<std::string> Capabilities::why_untestable() const {
  if (!closing_read()) return "none of its operations returns a result, so nothing can be checked";
  if (!adder()) return "it has neither insert nor put, so it would stay empty";
  return std::nullopt;
}

}  // namespace hindsight
