// The memory orders that a supervisor has strengthened, to find out which of them a failure needs.
#pragma once

#include <vector>

#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/weak_choices.hpp"
#include "harness/controlled/memory_model/memory_model.hpp"

namespace hindsight {

class OrderOverrides {
 public:
  void attach(std::vector<StrongerOrder> orders, const CoverageRecord& coverage) {
    orders_ = std::move(orders);
    coverage_ = &coverage;
  }

  [[nodiscard]] bool any() const { return !orders_.empty(); }

  void apply(MemoryAccess& access, AtomicOperands& operands) const {
    const MemoryAccess asked = access;
    const std::uint64_t place = address_of(access.pc) - coverage_->code.front().start;
    for (const StrongerOrder& stronger : orders_) {
      if (stronger.place != place) continue;
      using enum StrongerOrder::Role;
      if (stronger.role == strong_cas) operands.is_weak_cas = false;
      if (stronger.role == failure_order && stronger.from == asked.failure_order)
        access.failure_order = stronger.to;
      if (stronger.role == order && stronger.from == asked.order) access.order = stronger.to;
    }
  }

  [[nodiscard]] unsigned order_of_fence(const void* pc, unsigned order) const {
    MemoryAccess fence(EventKind::fence, nullptr, 0, pc);
    fence.order = static_cast<std::uint8_t>(order);
    AtomicOperands none;
    apply(fence, none);
    return fence.order;
  }

 private:
  std::vector<StrongerOrder> orders_;
  const CoverageRecord* coverage_ = nullptr;
};

}  // namespace hindsight
