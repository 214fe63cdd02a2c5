#include "harness/supervisor/reports/page/region.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

using Indices = std::vector<std::size_t>;

/// Ten operations, listed from the last called to the first.
History backwards() {
  History history;
  for (Time call = 9; call >= 0; --call) history.operations.push_back({.call = call, .ret = call});
  return history;
}

TEST(Region, HoldsAShortHistoryWholeInOrderOfCall) {
  EXPECT_EQ(Region(backwards(), {.centre = 4}, 10).indices(),
            (Indices{9, 8, 7, 6, 5, 4, 3, 2, 1, 0}));
  EXPECT_EQ(Region(History{}, {.at_end = true}, 10).indices(), Indices{});
}

TEST(Region, WithoutACentreTakesOneEnd) {
  EXPECT_EQ(Region(backwards(), {}, 3).indices(), (Indices{9, 8, 7}));
  EXPECT_EQ(Region(backwards(), {.at_end = true}, 3).indices(), (Indices{2, 1, 0}));
}

TEST(Region, SurroundsTheCentreAndKeepsWhatIsFarAway) {
  const Region region(backwards(), {.kept = {9, 3}, .centre = 3}, 4);
  EXPECT_EQ(region.indices(), (Indices{9, 4, 3, 2}));
  EXPECT_EQ(region.place_of(3), 2U);
  EXPECT_EQ(region.place_of(5), std::nullopt);
}

TEST(Region, GrowsTheOtherWayAtAnEnd) {
  EXPECT_EQ(Region(backwards(), {.centre = 1}, 5).indices(), (Indices{4, 3, 2, 1, 0}));
}

TEST(Region, HoldsTheCentreEvenIfTooManyAreKept) {
  EXPECT_EQ(Region(backwards(), {.kept = {9, 8, 7, 0}, .centre = 0}, 2).indices(), (Indices{9, 0}));
}

}  // namespace
}  // namespace hindsight
