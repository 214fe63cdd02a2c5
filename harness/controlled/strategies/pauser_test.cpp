#include "harness/controlled/strategies/pauser.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "harness/controlled/strategies/testing/toy_round.hpp"

namespace hindsight {
namespace {

std::string order_under(const PausePlan& plan) {
  static constexpr std::array<std::uint64_t, 3> patience{};
  Pauser pauser;
  pauser.start_round(plan, 0, patience);
  return testing::run_toy_round(pauser, {3, testing::ToyThread(3, {.kind = EventKind::load})});
}

TEST(Pauser, RunsEachThreadToItsEndInAnOrderThatCanBeReversed) {
  std::string order = order_under({.seed = 5});
  EXPECT_EQ(std::distance(order.begin(), std::unique(order.begin(), order.end())), 3);
  order = order_under({.seed = 5});
  std::ranges::reverse(order);
  EXPECT_EQ(order_under({.seed = 5, .is_reversed = true}), order);
}

TEST(Pauser, APausedThreadGoesBehindAllOthersAndItsRivalFirst) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    EXPECT_EQ(order_under({.seed = seed, .leader = 1, .pauses = {{1, 2, 3}}}), "112220001");
    EXPECT_EQ(order_under({.seed = seed, .leader = 1, .pauses = {{1, 2, 2}, {2, 1, 3}}}),
              "122110002");
  }
}

}  // namespace
}  // namespace hindsight
