// Timestamps whose interval is sure to contain an operation's effect.
//
// A release store can still sit in the store buffer when its operation returns, and a later read on
// another core would then look stale. So a full fence comes before the return stamp. Processors
// also read their clock out of order, so a barrier keeps the operation from starting before the
// call stamp, and another keeps the return stamp from being read early.
#pragma once

#include <atomic>
#include <chrono>

#include "checkers/history/history.hpp"

namespace hindsight {

/// Later instructions wait for earlier ones, clock reads included.
inline void instruction_barrier() {
#if defined(__x86_64__)
  asm volatile("lfence" ::: "memory");
#elif defined(__aarch64__)
  asm volatile("isb" ::: "memory");
#else
  std::atomic_thread_fence(std::memory_order_seq_cst);
#endif
}

/// Returns once every earlier store is visible to all cores.
inline void drain_stores() {
#if defined(__x86_64__)
  asm volatile("mfence" ::: "memory");
#elif defined(__aarch64__)
  asm volatile("dsb ish" ::: "memory");
#else
  std::atomic_thread_fence(std::memory_order_seq_cst);
#endif
}

struct SteadyClock {
  static Time now() { return std::chrono::steady_clock::now().time_since_epoch().count(); }
};

#if defined(__x86_64__)
struct CycleCounter {
  static Time now() { return static_cast<Time>(__builtin_ia32_rdtsc()); }
};
#else
using CycleCounter = SteadyClock;
#endif

/// Whether the kernel keeps its own time by the cycle counter, which it does only while the counter
/// agrees across cores.
bool cycle_counter_is_trusted();

template <class Clock>
Time call_stamp() {
  const Time time = Clock::now();
  instruction_barrier();
  return time;
}

template <class Clock>
Time return_stamp() {
  drain_stores();
  instruction_barrier();
  return Clock::now();
}

/// The two stamps as `record_lane` takes them.
template <class Clock>
struct FencedStamps {
  static Time call() { return call_stamp<Clock>(); }
  static Time ret() { return return_stamp<Clock>(); }
};

}  // namespace hindsight
