// What passes between an access and the memory model, before the access is made.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hindsight {

/// What a compare-and-swap asks for, beyond what its event says.
struct CasTerms {
  const void* expected = nullptr;
  std::uint8_t failure_order = 0;
  bool is_weak = false;
};

/// How many older stores an access may read, or go in after.
struct Offer {
  std::size_t older = 0;
  std::size_t early = 0;  ///< Further ones, for a load that passes earlier loads of its thread.
};

/// A thread that spins must see a newer store in the end.
inline constexpr std::uint8_t most_reads_of_a_stale_store = 12;

}  // namespace hindsight
