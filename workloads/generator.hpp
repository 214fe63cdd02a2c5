// From a seed to scenarios.
#pragma once

#include <cstdint>
#include <vector>

#include "workloads/keys.hpp"
#include "workloads/plan.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

/// A scenario is a pure function of the constructor's arguments and its round. It uses only
/// operations that the structure has, keeps its limits, and writes no value twice.
///
/// Under `soak` the rounds are phases: they share their keys and have no set-up.
class Generator {
 public:
  /// The structure must be testable.
  Generator(const Workload& workload, const Capabilities& can, std::uint64_t seed);

  /// Overwrites `scenario`, reusing its storage.
  void generate(std::uint64_t round, Scenario& scenario);
  /// How many keys the last scenario was drawn from, or how many values a collection's set-up
  /// added.
  [[nodiscard]] std::size_t keys() const { return size_; }

 private:
  void start_round(std::uint64_t round, const Plan& plan);
  void generate_setup(const Plan& plan, Steps& setup);
  void generate_threads(const Plan& plan, std::vector<Steps>& threads);
  void generate_closing(const Plan& plan, Steps& closing);
  OpKind draw_kind(const Mix& mix, const RoundSize& size, bool may_write);
  Step any_step_of(const std::vector<OpKind>& kinds);
  Step make_step(OpKind kind, std::uint32_t key_index);

  Workload workload_;
  Capabilities can_;
  std::uint64_t seed_;
  std::vector<OpKind> lone_writes_;    // promised `alone`
  std::vector<OpKind> closing_calls_;  // reads that only a promise gives, and `lone_writes_`

  /// The last two values written to a key, as far as the generator can tell.
  struct Written {
    std::int64_t latest = 0;
    std::int64_t earlier = 0;
    std::int64_t count = 0;
  };

  // Of the current round.
  Random random_{0};
  std::size_t size_ = 0;
  std::vector<std::int64_t> keys_;
  std::vector<Written> written_;
  std::vector<std::uint32_t> order_;
  KeyPicker picker_;
  std::int64_t next_value_ = 0;
  std::int64_t first_version_ = 0;
};

}  // namespace hindsight
