#include "workloads/capabilities.hpp"

namespace hindsight {
namespace {

std::optional<OpKind> first_of(std::initializer_list<OpKind> kinds, OpSet available) {
  for (const OpKind kind : kinds) {
    if (available.has(kind)) return kind;
  }
  return std::nullopt;
}

}  // namespace

std::optional<OpKind> Capabilities::adder() const {
  return first_of({OpKind::insert, OpKind::put}, operations);
}

std::optional<OpKind> Capabilities::closing_read() const {
  return first_of(
      {OpKind::get, OpKind::contains, OpKind::erase, OpKind::put, OpKind::insert, OpKind::cas},
      with_results);
}

std::uint32_t Capabilities::usable_threads() const {
  const bool can_read = operations.has(OpKind::get) || operations.has(OpKind::contains);
  return single_writer && !can_read ? 1 : max_threads;
}

std::optional<std::string> Capabilities::why_untestable() const {
  if (!closing_read()) return "none of its operations returns a result, so nothing can be checked";
  if (!adder()) return "it has neither insert nor put, so it would stay empty";
  return std::nullopt;
}

}  // namespace hindsight
