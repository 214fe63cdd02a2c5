// From a seed to scenarios.
#pragma once

#include <cstdint>

#include "workloads/family.hpp"

namespace hindsight {

/// A scenario is a pure function of the constructor's arguments and its round. It uses only
/// operations that the structure has, keeps its limits, and writes no value twice.
///
/// Under `soak` the rounds are phases: they share their keys and have no set-up.
class Generator {
 public:
  /// The structure must be testable.
  Generator(const Workload& workload, const Capabilities& can, std::uint64_t seed)
      : can_(can), seed_(seed), draft_{workload} {}

  /// From now on each scenario has so many threads, whatever the workload would draw.
  void fix_threads(std::uint32_t threads) { draft_.workload.threads = threads; }
  /// Overwrites `scenario`, reusing its storage.
  void generate(std::uint64_t round, Scenario& scenario);
  /// How many keys the last scenario was drawn from, or how many values a collection's set-up
  /// added.
  [[nodiscard]] std::size_t keys() const { return size_; }

 private:
  Capabilities can_;
  std::uint64_t seed_;
  RoundDraft draft_;
  std::size_t size_ = 0;
};

}  // namespace hindsight
