// Waits that spin briefly and then block, since threads often outnumber cores.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace hindsight {

inline void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

/// False if `done` did not hold within `patience`.
template <class Condition>
bool spin_until(std::chrono::nanoseconds patience, const Condition& done) {
  if (done()) return true;
  if (patience.count() == 0) return false;
  const auto give_up = std::chrono::steady_clock::now() + patience;
  while (std::chrono::steady_clock::now() < give_up) {
    for (int spins = 0; spins < 8; ++spins) {
      if (done()) return true;
      relax();
    }
  }
  return false;
}

/// A word that one thread waits on. Changing it costs a system call only if that thread sleeps.
class alignas(128) Signal {
 public:
  /// Returns the new value.
  std::uint32_t add(std::uint32_t amount);
  void wait_for(std::uint32_t value, std::chrono::nanoseconds spin);

  [[nodiscard]] std::uint32_t get() const { return value_.load(std::memory_order_acquire); }

 private:
  void sleep_until(std::uint32_t value);

  std::atomic<std::uint32_t> value_{0};
  std::atomic<std::uint32_t> awaited_{0};
  std::atomic<bool> sleeping_{false};
};

}  // namespace hindsight
