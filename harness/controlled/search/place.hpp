// To the search, a *place* is the address that a hook returns to, with the depth of the stack. The
// depth tells the callers of a helper apart, and the levels of a recursion.
#pragma once

#include <cstdint>
#include "harness/controlled/process/sites.hpp"

namespace hindsight {

using Place = std::uint64_t;

/// For a hook that returns to `pc`. Call it at the same depth in the hook each time.
[[gnu::always_inline]] inline Place place_at(std::uint64_t pc, std::uintptr_t base_frame = 0) {
  constexpr unsigned above_any_address = 44;  // since the lowest four bits of the depth are 0
  return pc + ((reinterpret_cast<std::uintptr_t>(__builtin_dwarf_cfa()) - base_frame)
               << above_any_address);
}

}  // namespace hindsight
