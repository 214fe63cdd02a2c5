// The memory orders that a supervisor has strengthened, to find out which of them a failure needs.
#pragma once

#include <vector>

#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/stronger_order.hpp"
#include "harness/controlled/memory_model/engine.hpp"

namespace hindsight {

class OrderOverrides {
 public:
  void attach(std::vector<StrongerOrder> orders, const CoverageRecord& coverage) {
    orders_ = std::move(orders);
    coverage_ = &coverage;
  }

  [[nodiscard]] bool any() const { return !orders_.empty(); }

  void apply(Event& event, CasTerms& cas) const {
    const std::uint8_t asked_order = event.order;
    const std::uint8_t asked_failure_order = cas.failure_order;
    for (const StrongerOrder& stronger : orders_) {
      if (stronger.place != event.pc - coverage_->code.front().start) continue;
      using enum StrongerOrder::Role;
      if (stronger.role == strong_cas) cas.is_weak = false;
      if (stronger.role == failure_order && stronger.from == asked_failure_order)
        cas.failure_order = stronger.to;
      if (stronger.role == order && stronger.from == asked_order) event.order = stronger.to;
    }
  }

 private:
  std::vector<StrongerOrder> orders_;
  const CoverageRecord* coverage_ = nullptr;
};

}  // namespace hindsight
