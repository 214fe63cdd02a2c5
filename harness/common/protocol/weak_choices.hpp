// What a round under weak memory may do that no sequentially consistent round could, and how a
// supervisor forbids some of it.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace hindsight {

struct WeakChoice {
  enum class Kind : std::uint8_t {
    stale_read,        ///< A load, or a compare-and-swap that fails, reads an older store.
    overtaken_store,   ///< A store is ordered before one that has already run, and is lost.
    spurious_failure,  ///< A weak compare-and-swap fails, though it finds what it expects.
  };
  static constexpr std::size_t kinds = 3;

  std::uint32_t event = 0;  ///< The index of the step that makes it.
  Kind kind{};
  /// Which of the permitted alternatives, counted from 1. The higher, the older the store.
  std::uint8_t option = 1;

  bool operator==(const WeakChoice&) const = default;
};

/// A choice, as the round that made it saw it.
struct WeakStep {
  static constexpr std::uint32_t no_event = ~std::uint32_t{0};

  WeakChoice choice;
  /// The first store that a stale read missed, or the store that overtook this one.
  std::uint32_t newer_store = no_event;
};

/// A round that has made this many makes no more.
inline constexpr std::size_t most_weak_choices = 1024;

/// Makes one call to a hook act as if it had been compiled with a stronger order.
struct StrongerOrder {
  enum class Role : std::uint8_t {
    order,          ///< Of a compare-and-swap, its order when it succeeds.
    failure_order,  ///< Of a compare-and-swap.
    strong_cas,     ///< A weak compare-and-swap acts as a strong one. The orders are ignored.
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
