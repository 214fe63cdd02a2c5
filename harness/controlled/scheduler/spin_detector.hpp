// Recognises a thread that is waiting for another without saying so.
#pragma once

#include <array>
#include <cstdint>
#include "harness/controlled/process/sites.hpp"

namespace hindsight {

/// A thread seems to spin when one operation keeps touching one address from one place: soon if
/// nothing was written in between, as with a load or a failed test-and-set, and later otherwise, as
/// with a loop that takes a lock to look. A wrong guess changes only the order of steps.
class SpinDetector {
 public:
  void start_operation() {
    ++operation_;
    steps_ = 0;
  }

  /// `writes` counts every thread's.
  bool seems_to_spin(std::uint64_t pc, std::uint64_t address, std::uint64_t writes) {
    const std::uint64_t key = (pc * 0x9E3779B97F4A7C15U) ^ (address * 0xC2B2AE3D27D4EB4FU);
    Visit& visit = visits_[(stable_part(pc) * 0x9E5U + stable_part(address) * 0x3D5U) >> 7U & 15U];
    // With no branch, which would often be mispredicted.
    const auto is_again = static_cast<std::uint32_t>(visit.key == key) &
                          static_cast<std::uint32_t>(visit.operation == operation_);
    const auto is_idle = static_cast<std::uint32_t>(visit.writes == writes);
    visit = {key, writes, operation_,
             is_again * (visit.suspicion + 1 + is_idle * (idle_visit - 1))};
    if (visit.suspicion < threshold) return ++steps_ % longest_run == 0;
    visit.suspicion = threshold - idle_visit;
    return true;
  }

 private:
  static constexpr std::uint32_t idle_visit = 6;
  static constexpr std::uint32_t threshold = 12;
  static constexpr std::uint32_t longest_run = 1024;  // catches loops too long for the table

  struct Visit {
    std::uint64_t key = 0;
    std::uint64_t writes = 0;
    std::uint32_t operation = 0;
    std::uint32_t suspicion = 0;
  };

  std::array<Visit, 16> visits_;
  std::uint32_t operation_ = 0;
  std::uint32_t steps_ = 0;
};

}  // namespace hindsight
