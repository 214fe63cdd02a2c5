#include "harness/controlled/deep/work_shares.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

/// The percentage of equal rounds that are deep, if each goes to the kind that is owed it.
int deep_percentage(bool small_ones_gain, bool deep_ones_gain) {
  WorkShares shares(0);
  int deep = 0;
  for (int round = 0; round < 10'000; ++round) {
    if (shares.owed_to_deep() < 0) {
      shares.note_small_round(100, small_ones_gain);
    } else {
      shares.note_deep_round(100, deep_ones_gain);
      ++deep;
    }
  }
  return deep / 100;
}

TEST(WorkShares, FavourTheKindThatStillFindsNewCode) {
  EXPECT_NEAR(deep_percentage(false, false), 50, 1);
  EXPECT_NEAR(deep_percentage(true, true), 50, 1);
  EXPECT_NEAR(deep_percentage(false, true), 67, 1);
  EXPECT_NEAR(deep_percentage(true, false), 33, 1);
}

TEST(WorkShares, SmallRoundsGoFirst) {
  WorkShares shares(250);
  shares.note_small_round(200, true);
  EXPECT_LT(shares.owed_to_deep(), 0);
  shares.note_small_round(200, true);
  EXPECT_GT(shares.owed_to_deep(), 0);
}

}  // namespace
}  // namespace hindsight
