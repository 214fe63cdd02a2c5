// Ctrl-C, and the signals that mean the same.
#pragma once

#include <array>
#include <atomic>
#include <csignal>

namespace hindsight {

/// While this lives, the first SIGINT, SIGTERM or SIGHUP only sets the flag below, so that the work
/// can be summed up. Another, a second or more later, ends the process.
class InterruptScope {
 public:
  InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope();

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP};
  std::array<struct sigaction, signals.size()> inherited_{};
};

const std::atomic<bool>& interrupt_flag();

inline bool interrupted() {
  return interrupt_flag().load(std::memory_order_relaxed);
}

}  // namespace hindsight
