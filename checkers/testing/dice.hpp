// Seeded choices for the histories that tests make.
#pragma once

#include <cstdint>

namespace hindsight::testing {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  template <class Count>
  Count below(Count count) {
    return static_cast<Count>(next() % static_cast<std::uint64_t>(count));
  }
  bool percent(int chance) { return below(100) < chance; }

 private:
  // SplitMix64. The standard engines take longer to seed than a short history takes to check.
  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace hindsight::testing
