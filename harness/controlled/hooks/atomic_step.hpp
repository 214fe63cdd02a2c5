// What every atomic operation does around its own work.
#pragma once

#include <cstddef>
#include <cstdint>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

/// GCC keeps flags for lock elision and for __sync in the high bits.
inline std::uint8_t plain_order(int order) {
  return static_cast<unsigned>(order) & 0x7U;
}

/// An ordinary access that an atomic operation makes to an operand that it takes by address.
[[gnu::always_inline]] inline void check_operand(EventKind kind, const void* operand,
                                                 std::size_t size, const void* pc) {
  if (controlled_task != nullptr && operand != nullptr)
    runtime.monitor.unscheduled_access(*controlled_task, {kind, operand, size, pc});
}

/// What an atomic operation did. Each value is its first 8 bytes.
struct AtomicOutcome {
  std::uint64_t before = 0;
  std::uint64_t after = 0;  ///< For a compare-and-swap that failed, what it expected.
  bool changed = false;     ///< Any byte of the object.
  bool failed = false;
};

struct AtomicCall {
  EventKind kind{};
  Site site;
  std::size_t size = 0;
  int order = 0;
  int failure_order = 0;
};

/// `operate` does the work on real memory, and returns its AtomicOutcome. False if the memory model
/// did the work instead: see MemoryModel::divert.
template <class Operate>
[[gnu::always_inline]] inline bool atomic_step(const AtomicCall& call,
                                               const AtomicOperands& operands, Operate operate) {
  if (controlled_task == nullptr) {
    jitter();
    operate();
    return true;
  }
  MemoryAccess asked(call.kind, call.site.object, call.size, call.site.pc);
  asked.order = plain_order(call.order);
  asked.failure_order = plain_order(call.failure_order);
  return runtime.monitor.atomic(*controlled_task, asked, operands,
                                [&](Event& event, MemoryAccess& access) {
                                  const AtomicOutcome outcome = operate();
                                  // Only now, so that an access that faults shows no value.
                                  event.size = call.size <= 8 ? call.size & 0xFU : 0;
                                  event.before = outcome.before;
                                  event.after = outcome.after;
                                  if (outcome.failed) {
                                    event.failed = access.failed = true;
                                    access.order = access.failure_order;
                                    event.order = access.order & 0x7U;
                                  }
                                  return outcome.changed;
                                });
}

}  // namespace hindsight
