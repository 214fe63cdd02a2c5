#include "harness/supervisor/stages/result.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(RunTotals, ARunThatTestedNothingIsNoPass) {
  const RunTotals enough{{.rounds = 10, .undecided = 5, .overlapped = 1, .results = 1}};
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

TEST(RunTotals, SumsAddUpOverWorkersAndMaximaDoNot) {
  SharedRecord shared = SharedRecord::create({});
  shared.tally().rounds.set(3);
  shared.tally().deep_rounds.set(2);
  shared.tally().longest_sleep.set(7);
  RunTotals totals{{.rounds = 10}, {.most_threads = 4, .longest_sleep = 5}};
  totals.add(RunTotals::of(shared));
  EXPECT_EQ(totals.rounds, 13U);
  EXPECT_EQ(totals.deep_rounds, 2U);
  EXPECT_EQ(totals.most_threads, 4U);
  EXPECT_EQ(totals.longest_sleep, 7U);
}

}  // namespace
}  // namespace hindsight
