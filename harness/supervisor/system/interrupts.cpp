#include "harness/supervisor/system/interrupts.hpp"

#include <csignal>
#include <ctime>

namespace hindsight {
namespace {

std::atomic<bool> was_interrupted{false};
std::atomic<long> first_millisecond{0};

void on_interrupt(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const long millisecond = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  // `timeout` signals both the process and its group, so a quick repeat is the same request.
  if (!was_interrupted.exchange(true)) {
    first_millisecond = millisecond;
  } else if (millisecond - first_millisecond >= 1000) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

InterruptScope::InterruptScope() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals.at(i), nullptr, &inherited_.at(i));
    const bool under_nohup = signals.at(i) == SIGHUP && inherited_.at(i).sa_handler == SIG_IGN;
    if (!under_nohup) sigaction(signals.at(i), &action, nullptr);
  }
}

InterruptScope::~InterruptScope() {
  if (was_interrupted) return;  // a quick repeat must not cut the summary short
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals.at(i), &inherited_.at(i), nullptr);
  }
}

const std::atomic<bool>& interrupt_flag() {
  return was_interrupted;
}

}  // namespace hindsight
