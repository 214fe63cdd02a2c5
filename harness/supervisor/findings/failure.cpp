#include "harness/supervisor/findings/failure.hpp"

#include <algorithm>
#include <array>

namespace hindsight {
namespace {

// In the order of FailureKind.
constexpr auto kind_names = std::to_array<std::string_view>(
    {"violation", "crash", "exception", "deadlock", "hang", "invariant", "use-after-free",
     "double-free", "data-race", "blocked"});

}  // namespace

std::string_view name_of(FailureKind kind) {
  return kind_names.at(static_cast<std::size_t>(kind));
}

std::optional<FailureKind> parse_failure_kind(std::string_view name) {
  const auto* found = std::find(kind_names.begin(), kind_names.end(), name);
  if (found == kind_names.end()) return std::nullopt;
  return static_cast<FailureKind>(found - kind_names.begin());
}

}  // namespace hindsight
