// The real sizes, on one thread: how deep each rare path lies, and what validate() notices there.
#include <gmock/gmock.h>

#include <cstdint>
#include <string>

#include "full_size/btree.hpp"
#include "full_size/epoch_hash.hpp"
#include "full_size/open_hash.hpp"
#include "full_size/striped_hash.hpp"
#include "testing/filled.hpp"

namespace hindsight::structures {
namespace {

/// Adds `keys` keys in a scattered order and erases them again, checking every answer. Returns how
/// often `event` was counted.
template <class Set>
std::uint64_t events_in_fill_and_drain(Key keys, const std::string& event) {
  Filled<Set> set({});
  const auto scattered = [](Key i) { return i * 7919 % 100'003; };
  for (Key i = 0; i < keys; ++i) EXPECT_TRUE(set.insert(scattered(i))) << i;
  EXPECT_EQ(set.validate(), "");
  for (Key i = 0; i < keys; ++i) {
    EXPECT_TRUE(set.contains(scattered(i))) << i;
    EXPECT_TRUE(set.erase(scattered(i))) << i;
    EXPECT_FALSE(set.contains(scattered(i))) << i;
  }
  EXPECT_EQ(set.validate(), "");
  return set.count(event);
}

TEST(FullSize, AnInnerNodeSplitsOnlyPastTwoThousandKeys) {
  EXPECT_EQ(events_in_fill_and_drain<AsSet<VersionedBTree<>>>(2000, "inner splits"), 0);
  EXPECT_GT(events_in_fill_and_drain<AsSet<VersionedBTree<>>>(10'000, "inner splits"), 1);
}

TEST(FullSize, ATableShrinksOnlyIfItOutgrewItsLeastSize) {
  EXPECT_EQ(events_in_fill_and_drain<AsSet<StripedHash<>>>(256, "shrinks"), 0);
  EXPECT_EQ(events_in_fill_and_drain<AsSet<StripedHash<>>>(257, "shrinks"), 1);
  EXPECT_EQ(events_in_fill_and_drain<AsSet<StripedHash<>>>(4096, "shrinks"), 4);
}

TEST(FullSize, TombstonesArePurgedOnceTheyFillAQuarterOfTheTable) {
  EXPECT_EQ(events_in_fill_and_drain<OpenHash<>>(255, "purges"), 0);
  EXPECT_EQ(events_in_fill_and_drain<OpenHash<>>(256, "purges"), 1);
  EXPECT_EQ(events_in_fill_and_drain<OpenHash<>>(3072, "purges"), 3);
}

TEST(FullSize, NodesAreFreedAThousandAtATime) {
  EXPECT_EQ(events_in_fill_and_drain<EpochHash<>>(999, "batches freed"), 0);
  EXPECT_EQ(events_in_fill_and_drain<EpochHash<>>(3000, "batches freed"), 3);
}

/// What validate() says after adding the keys below `added`, and erasing those below `erased`.
template <class Set>
std::string problem_after(Key added, Key erased) {
  Filled<Set> set({});
  for (Key key = 0; key < added; ++key) set.insert(key);
  for (Key key = 0; key < erased; ++key) set.erase(key);
  return set.validate();
}

struct PostsLowSeparator : SplitsInHalf {
  static Key split_inner(VersionedNode& node, VersionedNode& sibling) {
    return SplitsInHalf::split_inner(node, sibling) - 1;
  }
};

struct CutsWithoutFolding : ResizesUnderAllLocks {
  static void shrink(StripedBuckets& table) { table.buckets.resize(table.buckets.size() / 2); }
};

struct LeavesGaps {
  static void purge(ProbedSlots& table) { table.clear_tombstones(); }
};

TEST(FullSize, ValidateNoticesARareStepThatWentWrong) {
  using ::testing::HasSubstr;
  EXPECT_THAT(problem_after<AsSet<VersionedBTree<PostsLowSeparator>>>(3000, 0),
              HasSubstr("outside its node's range"));
  EXPECT_THAT(problem_after<AsSet<StripedHash<CutsWithoutFolding>>>(300, 250),
              HasSubstr("count of its keys is wrong"));
  EXPECT_THAT(problem_after<OpenHash<LeavesGaps>>(700, 256), HasSubstr("stops short of a key"));
}

}  // namespace
}  // namespace hindsight::structures
