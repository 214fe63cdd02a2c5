#include "harness/runs/result.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(Coverage, ARunThatTestedNothingIsNoPass) {
  const Coverage enough{.rounds = 10, .undecided = 5, .overlapped = 1, .results = 1};
  EXPECT_FALSE(enough.why_inconclusive(/*concurrent=*/true));

  Coverage coverage = enough;
  coverage.overlapped = 0;
  EXPECT_TRUE(coverage.why_inconclusive(/*concurrent=*/true));
  EXPECT_FALSE(coverage.why_inconclusive(/*concurrent=*/false));

  coverage = enough;
  coverage.undecided = 6;
  EXPECT_TRUE(coverage.why_inconclusive(/*concurrent=*/false));

  coverage = enough;
  coverage.results = 0;
  EXPECT_TRUE(coverage.why_inconclusive(/*concurrent=*/false));
}

}  // namespace
}  // namespace hindsight
