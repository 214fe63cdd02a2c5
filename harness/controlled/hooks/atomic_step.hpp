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
    runtime.check(*controlled_task, {kind, operand, size, pc});
}

/// Construct it, do the operation, and say what it did.
class AtomicStep {
 public:
  [[gnu::always_inline]] AtomicStep(EventKind kind, Site site, std::size_t size, int order)
      : task_(controlled_task), access_(kind, site.object, size, site.pc) {
    if (task_ == nullptr) {
      jitter();
      return;
    }
    event_ = &runtime.scheduler.step(*task_, kind, site);
    set_order(order);
  }

  /// The first 8 bytes of each value. `changed` speaks for all of them.
  [[gnu::always_inline]] void did(std::uint64_t before, std::uint64_t after, bool changed) const {
    if (task_ == nullptr) return;
    // Only now, so that an access that faults shows no value.
    event_->size = access_.range.size <= 8 ? access_.range.size & 0xFU : 0;
    event_->before = before;
    event_->after = after;
    if (changed) runtime.scheduler.wrote(*task_);
    runtime.check(*task_, access_);
  }

  /// For a compare-and-swap.
  void failed(std::uint64_t found, std::uint64_t expected, int order) {
    if (task_ == nullptr) return;
    event_->failed = access_.failed = true;
    set_order(order);
    did(found, expected, false);
  }

 private:
  void set_order(int order) {
    access_.order = plain_order(order);
    event_->order = access_.order & 0x7U;
  }

  Task* task_;
  Event* event_ = nullptr;
  MemoryAccess access_;
};

}  // namespace hindsight
