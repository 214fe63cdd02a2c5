#include "harness/worker/base/waiting.hpp"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

// Present if the user's plug-in brought ThreadSanitizer along. It cannot see this uninstrumented
// code's atomics, and would take each hand-over between threads for a race.
extern "C" [[gnu::weak]] void sanitizer_acquire(void* object) asm("__tsan_acquire");
extern "C" [[gnu::weak]] void sanitizer_release(void* object) asm("__tsan_release");

namespace hindsight {

// A plain futex: libstdc++'s atomic::wait spins and yields on its own terms, and shares its table
// of waiters with the structure under test.

std::uint32_t Signal::add(std::uint32_t amount) {
  if (sanitizer_release != nullptr) sanitizer_release(this);
  const std::uint32_t value = value_.fetch_add(amount) + amount;
  if (sleeping_.load() && awaited_.load() == value) {
    syscall(SYS_futex, &value_, FUTEX_WAKE_PRIVATE, 1, nullptr, nullptr, 0);
  }
  return value;
}

void Signal::wait_for(std::uint32_t value, std::chrono::nanoseconds spin) {
  if (!spin_until(spin, [&] { return get() == value; })) sleep_until(value);
  if (sanitizer_acquire != nullptr) sanitizer_acquire(this);
}

void Signal::sleep_until(std::uint32_t value) {
  awaited_.store(value);
  sleeping_.store(true);
  for (std::uint32_t seen = value_.load(); seen != value; seen = value_.load()) {
    syscall(SYS_futex, &value_, FUTEX_WAIT_PRIVATE, seen, nullptr, nullptr, 0);
  }
  sleeping_.store(false);
}

}  // namespace hindsight
