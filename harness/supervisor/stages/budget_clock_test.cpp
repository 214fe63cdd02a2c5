#include "harness/supervisor/stages/budget_clock.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

using namespace std::chrono_literals;

TEST(BudgetClock, DoesNotChargeForASuspension) {
  const BudgetClock::Instant start{5h};
  BudgetClock clock(start);
  EXPECT_EQ(clock.elapsed_at(start + 20ms), 20ms);
  EXPECT_EQ(clock.elapsed_at(start + 1h), 20ms + BudgetClock::longest_gap);
  EXPECT_EQ(clock.elapsed_at(start + 1h + 5ms), 25ms + BudgetClock::longest_gap);
}

}  // namespace
}  // namespace hindsight
