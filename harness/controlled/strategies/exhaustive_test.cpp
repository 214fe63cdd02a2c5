#include "harness/controlled/strategies/exhaustive.hpp"

#include <gmock/gmock.h>

#include <memory>
#include <set>

#include "harness/controlled/strategies/testing/toy_round.hpp"

namespace hindsight::testing {
namespace {

/// The schedules that it calls new, in its order.
std::vector<std::string> enumerate(std::size_t threads, std::size_t steps, unsigned bound) {
  const auto search = std::make_unique<Exhaustive>();
  search->start(bound);
  std::vector<std::string> orders;
  do {
    const std::string order = run_toy_round(*search, {threads, ToyThread(steps)});
    EXPECT_FALSE(search->divergence());
    if (search->was_new()) orders.push_back(order);
  } while (search->advance());
  return orders;
}

TEST(Exhaustive, TakesTheSchedulesWithFewestPreemptionsFirst) {
  EXPECT_THAT(enumerate(2, 2, 9),
              ::testing::ElementsAre("0011", "1100", "0110", "1001", "0101", "1010"));
}

TEST(Exhaustive, VisitsEachInterleavingOnce) {
  const std::vector<std::string> orders = enumerate(3, 3, 99);
  EXPECT_EQ(orders.size(), 1680U);  // 9! / (3! 3! 3!)
  EXPECT_EQ(std::set(orders.begin(), orders.end()).size(), orders.size());
}

TEST(Exhaustive, KeepsToItsBound) {
  EXPECT_EQ(enumerate(3, 3, 0).size(), 6U);  // 3!
  // Two threads of n steps have 2 orders, and 2(n - 1) more with one preemption.
  EXPECT_EQ(enumerate(2, 5, 1).size(), 2U + 8U);
}

TEST(Exhaustive, AThreadThatYieldsGivesWayAtNoCost) {
  const auto search = std::make_unique<Exhaustive>();
  search->start(0);
  const std::vector<TaskId> both{0, 1};
  EXPECT_EQ(search->choose({both}), 0);
  EXPECT_EQ(search->choose({both, 0, true}), 1);
  EXPECT_TRUE(search->was_new());
}

TEST(Exhaustive, ADecisionCostsAPreemption) {
  const auto search = std::make_unique<Exhaustive>();
  search->start(1);
  std::set<std::uint32_t> answers;
  do {
    const std::uint32_t first = search->pick({}, 3);
    answers.insert(10 * first + search->pick({}, 2));
  } while (search->advance());
  EXPECT_THAT(answers, ::testing::ElementsAre(0, 1, 10, 20));
}

TEST(Exhaustive, NoticesARoundThatOffersOtherChoices) {
  const auto search = std::make_unique<Exhaustive>();
  search->start(0);
  run_toy_round(*search, {2, ToyThread(1)});
  ASSERT_TRUE(search->advance());
  run_toy_round(*search, {3, ToyThread(1)});
  EXPECT_EQ(search->divergence(), 0U);
}

}  // namespace
}  // namespace hindsight::testing
