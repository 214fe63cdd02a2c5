// Lines threads up, so that operations a few nanoseconds long still overlap.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "harness/worker/executors/stamps.hpp"
#include "workloads/random.hpp"

namespace hindsight {

/// Threads go through in groups, as many as there are cores, in order of arrival. A barrier for all
/// would not do: a woken thread finishes a short round before the next one is on a core.
class StartGate {
 public:
  explicit StartGate(std::uint32_t cores) : cores_(cores) {}

  /// Call before any thread arrives.
  void reset(std::uint32_t threads, std::uint64_t seed);

  /// Waits for the rest of the group, though never for long: the machine may be loaded.
  void pass(std::uint32_t thread);

 private:
  struct alignas(128) Group {
    std::atomic<Time> start{0};  // on the steady clock; 0 until the group is complete
  };

  std::uint32_t cores_;
  std::uint32_t threads_ = 0;
  std::uint64_t seed_ = 0;
  std::vector<Group> groups_;
  alignas(128) std::atomic<std::uint32_t> arrivals_{0};
};

}  // namespace hindsight
