// What every atomic operation does around its own work.
#pragma once

#include <cstddef>
#include <cstdint>

#include "harness/hooks/interpose.hpp"

namespace hindsight {

/// Construct it, do the operation, and say what it did.
class AtomicStep {
 public:
  AtomicStep(EventKind kind, Site site, std::size_t size, int order) : task_(controlled_task) {
    if (task_ == nullptr) {
      jitter();
      return;
    }
    event_ = &runtime.scheduler.step(*task_, kind, site);
    size_ = size <= 8 ? size : 0;
    set_order(order);
  }

  /// The first 8 bytes of each value. `changed` speaks for all of them.
  void did(std::uint64_t before, std::uint64_t after, bool changed) const {
    if (task_ == nullptr) return;
    event_->size = size_ & 0xFU;  // only now, so that an access that faults shows no value
    event_->before = before;
    event_->after = after;
    if (changed) runtime.scheduler.wrote(*task_);
  }

  /// For a compare-and-swap.
  void failed(std::uint64_t found, std::uint64_t expected, int order) const {
    if (task_ == nullptr) return;
    did(found, expected, false);
    event_->failed = true;
    set_order(order);
  }

 private:
  // GCC keeps flags for lock elision and for __sync in the high bits.
  void set_order(int order) const { event_->order = static_cast<unsigned>(order) & 0x7U; }

  Task* task_;
  Event* event_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace hindsight
