#include "harness/supervisor/workers/watchdog.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

using namespace std::chrono_literals;

/// The stall after 100 observations without progress, `gap` apart.
Duration stall_after(Duration gap, Duration cpu_per_gap, bool asleep) {
  Watchdog watchdog;
  for (int i = 0; i <= 100; ++i) watchdog.note({i * gap, i * cpu_per_gap, 7, asleep});
  return watchdog.stalled();
}

TEST(Watchdog, CountsRunningAndSleepingButNotStarving) {
  EXPECT_EQ(stall_after(10ms, 10ms, false), 1s);
  EXPECT_EQ(stall_after(10ms, 0ms, true), 1s);
  EXPECT_EQ(stall_after(10ms, 1ms, false), 100ms);
  EXPECT_EQ(stall_after(10ms, 0ms, false), 0s);
}

TEST(Watchdog, ManySpinningCoresCountAsOne) {
  EXPECT_EQ(stall_after(10ms, 640ms, false), 1s);
}

TEST(Watchdog, ASuspendedMachineIsNoHangAndProgressStartsAfresh) {
  Watchdog watchdog;
  watchdog.note({0s, 0s, 7, false});
  watchdog.note({1h, 0s, 7, true});
  EXPECT_EQ(watchdog.stalled(), Watchdog::longest_gap);
  watchdog.note({2h, 1s, 8, false});
  EXPECT_EQ(watchdog.stalled(), 0s);
}

}  // namespace
}  // namespace hindsight
