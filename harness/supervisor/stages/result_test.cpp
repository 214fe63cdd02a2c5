#include "harness/supervisor/stages/result.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(RunTotals, ARunThatTestedNothingIsNoPass) {
  const RunTotals enough{.rounds = 10, .undecided = 5, .overlapped = 1, .results = 1};
  EXPECT_FALSE(enough.why_inconclusive(/*concurrent=*/true));

  RunTotals totals = enough;
  totals.overlapped = 0;
  EXPECT_TRUE(totals.why_inconclusive(/*concurrent=*/true));
  EXPECT_FALSE(totals.why_inconclusive(/*concurrent=*/false));

  totals = enough;
  totals.undecided = 6;
  EXPECT_TRUE(totals.why_inconclusive(/*concurrent=*/false));

  totals = enough;
  totals.results = 0;
  EXPECT_TRUE(totals.why_inconclusive(/*concurrent=*/false));
}

}  // namespace
}  // namespace hindsight
