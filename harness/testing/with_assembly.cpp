// A set that seems to race, beside x86-64 assembly that might order its threads for all that the
// race detector can see. -DORDER=N picks the instruction, and 0 has none.
#include <hindsight/adapter.hpp>

#ifndef ORDER
#define ORDER 0
#endif

namespace with_assembly {

struct Set {
  static constexpr hindsight::Limits limits{.max_keys = 1};

  bool insert(hindsight::Key /*key*/) {
    [[maybe_unused]] int one = 1;
#if ORDER == 1
    asm volatile("xchgl %0, %1" : "+r"(one), "+m"(word) : : "memory");
#elif ORDER == 2
    asm volatile("mfence" : : : "memory");
#elif ORDER == 3
    asm volatile("lock addl $1, %0" : "+m"(word) : : "memory");
#endif
    // The bytes of those instructions, inside another one.
    constant = 0x078783F0F0AE0F87;
    return __atomic_exchange_n(&present, 1, __ATOMIC_RELAXED) == 0;
  }

  int word = 0;
  int present = 0;
  long constant = 0;
};

}  // namespace with_assembly

HINDSIGHT_SET(with_assembly::Set, "assembly");
