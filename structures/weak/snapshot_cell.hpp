// SnapshotCell, with no seq_cst.
#pragma once

#include "multicopy/lock_free_lsm.hpp"
#include "weak/orders.hpp"

namespace hindsight::structures {

template <class Orders = PointerOrders>
class WeakSnapshotCell : SnapshotCell {
 public:
  explicit WeakSnapshotCell(const Config& config)
      : SnapshotCell(config), retries_(config.counter("failed CAS")) {}

  const Snapshot& load() { return *current().load(Orders::follow); }

  template <class Edit>
  bool update(Edit edit) {
    constexpr auto relaxed = std::memory_order_relaxed;
    for (;; retries_.add()) {
      const Snapshot* seen = &load();
      const Snapshot* edited = edited_copy(*seen, edit);
      if (edited == nullptr) return false;
      if (current().compare_exchange_weak(seen, edited, Orders::publish, relaxed)) return true;
    }
  }

 private:
  Counter retries_;
};

}  // namespace hindsight::structures
