// The memory orders that a supervisor has strengthened, to find out which of them a failure needs.
#pragma once

#include <vector>

#include <algorithm>
#include <optional>
#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/stronger_order.hpp"
#include "harness/controlled/memory_model/engine.hpp"

namespace hindsight {

class OrderOverrides {
 public:
  void attach(std::vector<StrongerOrder> orders, const CoverageRecord& coverage) {
    orders_ = std::move(orders);
    coverage_ = &coverage;
    adds_fences_ =
        std::ranges::count(orders_, StrongerOrder::Role::added_fence, &StrongerOrder::role) > 0;
  }

  [[nodiscard]] bool any() const { return !orders_.empty(); }
  [[nodiscard]] bool adds_fences() const { return adds_fences_; }

  /// The order of the fence that is added there, if one is.
  [[nodiscard]] std::optional<std::uint8_t> fence_before(const Event& access) const {
    for (const StrongerOrder& stronger : orders_) {
      if (stronger.role == StrongerOrder::Role::added_fence && is_at(stronger, access))
        return stronger.to;
    }
    return std::nullopt;
  }

  void apply(Event& event, CasTerms& cas) const {
    const std::uint8_t asked_order = event.order;
    const std::uint8_t asked_failure_order = cas.failure_order;
    for (const StrongerOrder& stronger : orders_) {
      if (!is_at(stronger, event)) continue;
      using enum StrongerOrder::Role;
      if (stronger.role == strong_cas) cas.is_weak = false;
      if (stronger.role == failure_order && stronger.from == asked_failure_order)
        cas.failure_order = stronger.to;
      if (stronger.role == order && stronger.from == asked_order) event.order = stronger.to;
    }
  }

 private:
  [[nodiscard]] bool is_at(const StrongerOrder& stronger, const Event& event) const {
    return stronger.place == event.pc - coverage_->code.front().start;
  }

  bool adds_fences_ = false;
  std::vector<StrongerOrder> orders_;
  const CoverageRecord* coverage_ = nullptr;
};

}  // namespace hindsight
