#include "harness/controlled/strategies/pct.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

namespace hindsight {
namespace {

constexpr std::size_t thread_count = 3;
constexpr int steps_each = 20;

/// The bug has depth 2: thread 1's first step must fall between thread 0's last two.
bool hits_bug(Strategy& strategy) {
  std::vector<TaskId> runnable(thread_count);
  std::iota(runnable.begin(), runnable.end(), 0);
  std::array<int, thread_count> done{};
  for (TaskId current = no_task; !runnable.empty();) {
    current = strategy.choose({runnable, current});
    if (current == 1 && done[1] == 0) return done[0] == steps_each - 1;
    if (++done.at(current) < steps_each) continue;
    std::erase(runnable, current);
    current = no_task;
  }
  return false;
}

TEST(Pct, MeetsItsPapersBoundOnABugOfDepthTwo) {
  constexpr std::uint64_t steps = thread_count * steps_each;
  constexpr std::uint64_t trials = 60'000;
  const auto pct = std::make_unique<Pct>();
  std::uint64_t hits = 0;
  std::uint64_t shallow_hits = 0;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    pct->start(seed, 2, steps);
    hits += hits_bug(*pct) ? 1 : 0;
    pct->start(seed, 1, steps);
    shallow_hits += hits_bug(*pct) ? 1 : 0;
  }
  EXPECT_GE(hits, trials / (thread_count * steps));
  EXPECT_EQ(shallow_hits, 0U);  // so the bug really needs the second ordering
}

TEST(Pct, AThreadThatYieldsStarvesNoOne) {
  const std::array<TaskId, 3> runnable{0, 1, 2};
  const auto pct = std::make_unique<Pct>();
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    pct->start(seed, 3, 4);
    std::array<bool, 3> ran{};
    TaskId current = no_task;
    for (unsigned step = 0; step < 6 * (Pct::most_ignored_yields + 1); ++step)
      ran.at(current = pct->choose({runnable, current, true})) = true;
    EXPECT_EQ(std::count(ran.begin(), ran.end(), true), 3);
  }
}

TEST(Pct, AShortLoopThatLooksLikeASpinSometimesRunsWithoutASwitch) {
  const std::array<TaskId, 2> runnable{0, 1};
  const auto pct = std::make_unique<Pct>();
  int undisturbed = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    pct->start(seed, 1, 10);
    const TaskId first = pct->choose({runnable});
    int steps = 0;
    while (steps < 10 && pct->choose({runnable, first, true}) == first) ++steps;
    undisturbed += steps == 10 ? 1 : 0;
  }
  EXPECT_GT(undisturbed, 10);
  EXPECT_LT(undisturbed, 50);
}

}  // namespace
}  // namespace hindsight
