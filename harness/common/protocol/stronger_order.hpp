// How a supervisor tries a stronger memory order with no rebuild.
#pragma once

#include <compare>
#include <cstdint>

namespace hindsight {

/// Makes one call to a hook act as if it had been compiled with a stronger order.
struct StrongerOrder {
  enum class Role : std::uint8_t {
    order,          ///< Of a compare-and-swap, its order when it succeeds.
    failure_order,  ///< Of a compare-and-swap.
    strong_cas,     ///< A weak compare-and-swap acts as a strong one. The orders are ignored.
    added_fence,    ///< A fence of order `to` comes just before the access, which may be ordinary.
  };

  /// The address that the hook returns to, less the start of the first instrumented library's code.
  std::uint64_t place = 0;
  Role role{};
  std::uint8_t from = 0;  ///< A std::memory_order, since one call may be given several.
  std::uint8_t to = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 objects to the compiler's own code
  auto operator<=>(const StrongerOrder&) const = default;
};

}  // namespace hindsight
