// Strategies that draw their choices at random.
#pragma once

#include <cstdint>

#include "harness/controlled/strategies/strategy.hpp"
#include "harness/controlled/strategies/weak_sampler.hpp"
#include "workloads/random.hpp"

namespace hindsight {

/// Draws every choice but that of the thread.
class Picker : public Strategy {
 public:
  /// Makes it take up that offer of a suspension in the coming round, counted from 1.
  void plan_suspension(std::uint64_t offer) {
    suspension_ = offer;
    offers_ = 0;
  }

  /// Without one, it makes no weak choice.
  void set_weak_sampler(WeakSampler* sampler) { weak_ = sampler; }

  std::uint32_t pick(const Decision& decision, std::uint32_t options) override {
    if (decision.is_suspension()) return ++offers_ == suspension_ ? 1 : 0;
    return weak_ != nullptr ? weak_->pick(decision, options) : 0;
  }

 private:
  WeakSampler* weak_ = nullptr;
  std::uint64_t suspension_ = 0;
  std::uint64_t offers_ = 0;
};

/// Draws the threads too.
class Sampler : public Picker {
 public:
  /// Takes its seed from `draw`. `steps` is how many choices the scenario's last round had.
  virtual void start_round(Random& draw, std::uint64_t steps) = 0;

  /// How many schedules a small scenario is worth.
  [[nodiscard]] virtual std::uint64_t schedules_per_scenario() const = 0;
};

}  // namespace hindsight
