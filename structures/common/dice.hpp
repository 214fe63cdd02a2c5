#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <hindsight/adapter.hpp>

namespace hindsight::structures {

/// Random numbers from the run's seed, by SplitMix64. Any thread may roll, without ordering them.
class Dice {
 public:
  explicit Dice(const Config& config) : state_(config.seed()) {}

  std::uint64_t roll() {
    std::uint64_t bits = state_.fetch_add(0x9e3779b97f4a7c15, std::memory_order_relaxed);
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31U);
  }

  /// A skip-list node's height, from 1 to `levels`. Each is half as likely as the one before.
  std::size_t height(std::size_t levels) {
    if (levels == 1) return 1;
    return std::min(levels, 1 + static_cast<std::size_t>(std::countr_one(roll())));
  }

 private:
  std::atomic<std::uint64_t> state_;
};

}  // namespace hindsight::structures
