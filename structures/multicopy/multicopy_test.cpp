// The figures are those of "Verifying Concurrent Multicopy Search Structures".
#include <gtest/gtest.h>

#include <map>

#include "multicopy/catalog.hpp"
#include "testing/filled.hpp"

namespace hindsight::structures {
namespace {

constexpr Key k1 = 1;
constexpr Key k2 = 2;
constexpr Key k3 = 3;
constexpr Key k4 = 4;
constexpr std::size_t roomy = 100;

/// Upserts the copies, which must be in time order, then takes them out for the test to place.
void record_history(LsmList& lsm, const Copies& history) {
  lsm.nodes().root().capacity = roomy;
  for (const Copy& copy : history) lsm.upsert(copy.key, copy.value);
  EXPECT_EQ(std::exchange(lsm.nodes().root().copies, {}), history);
}

LsmNode& add_successor(LsmList& lsm, LsmNode& node, Copies copies, Keys edgeset = Keys::all()) {
  LsmNode& next = lsm.nodes().arena().make(roomy, std::move(copies));
  node.edges.push_back({&next, edgeset});
  return next;
}

/// Figure 2 (a), rebuilt to fit all that sections 2.2, 3.1 and 6.1 say of it.
class FigureTwo : public ::testing::Test {
 protected:
  FigureTwo() {
    record_history(lsm, {{k1, 'c', 1},
                         {k3, 'b', 2},
                         {k2, 'a', 3},
                         {k3, 'c', 4},
                         {k2, 'b', 5},
                         {k1, std::nullopt, 6},
                         {k2, 'd', 7}});
    r.copies = {{k2, 'd', 7}};
  }

  void expect_the_papers_answers() {
    EXPECT_EQ(lsm.get(k1), std::nullopt);
    EXPECT_EQ(lsm.get(k2), 'd');
    EXPECT_EQ(lsm.get(k3), 'c');
    EXPECT_EQ(lsm.get(k4), std::nullopt);
    EXPECT_EQ(lsm.validate(), "");
  }

  void force_compaction(LsmNode& node) {
    node.capacity = node.copies.size();
    EXPECT_TRUE(lsm.compact(node));
    EXPECT_TRUE(node.copies.empty());
  }

  TestConfig settings;
  LsmList lsm{settings.config()};
  LsmNode& r = lsm.nodes().root();
  LsmNode& n1 = add_successor(lsm, r, {{k1, std::nullopt, 6}, {k2, 'b', 5}});
  LsmNode& n2 = add_successor(lsm, n1, {{k2, 'a', 3}, {k3, 'c', 4}});
  LsmNode& n3 = add_successor(lsm, n2, {{k1, 'c', 1}, {k3, 'b', 2}});
};

TEST_F(FigureTwo, AFlushKeepsTheAnswers) {
  expect_the_papers_answers();
  force_compaction(r);
  EXPECT_EQ(n1.copies, (Copies{{k1, std::nullopt, 6}, {k2, 'd', 7}}));
  expect_the_papers_answers();
}

TEST_F(FigureTwo, ACompactionKeepsTheAnswersAndDiscardsTheOlderCopy) {
  force_compaction(n1);
  EXPECT_EQ(n2.copies, (Copies{{k1, std::nullopt, 6}, {k2, 'b', 5}, {k3, 'c', 4}}));
  expect_the_papers_answers();
}

TEST_F(FigureTwo, ValidateRejectsALostUpsert) {
  r.copies.clear();
  EXPECT_EQ(lsm.validate(), "a search would not find the last upsert (key 2)");
}

TEST_F(FigureTwo, ValidateRejectsALostTombstone) {
  erase_from_sorted(n1.copies, k1);
  EXPECT_EQ(lsm.validate(), "a search would not find the last upsert (key 1)");
}

TEST_F(FigureTwo, ValidateRejectsACopyThatWasNeverUpserted) {
  n3.copies[0].value = 'z';
  EXPECT_EQ(lsm.validate(), "a copy was never upserted (key 1)");
  n3.copies[0].time = 8;
  EXPECT_EQ(lsm.validate(), "a copy is from the future (key 1)");
}

TEST_F(FigureTwo, ValidateRejectsCopiesThatGetNewerOnTheWayDown) {
  std::swap(n1.copies[1], n2.copies[0]);
  EXPECT_EQ(lsm.validate(), "a newer copy lies below an older one (key 2)");
}

TEST(FigureEleven, CompactionTurnsSixBackToFour) {
  const TestConfig settings;
  LsmList lsm(settings.config());
  record_history(lsm, {{k2, 4, 1}, {k1, 5, 2}, {k2, 6, 3}});
  LsmNode& n = lsm.nodes().root();
  n.copies = {{k1, 5, 2}, {k2, 6, 3}};
  LsmNode& m = add_successor(lsm, n, {}, {k2, k2});
  LsmNode& p = add_successor(lsm, n, {{k2, 4, 1}}, {k1, k1});
  p.edges.push_back({&m, {k1, k2}});
  n.capacity = 1;
  p.capacity = 2;
  EXPECT_EQ(lsm.validate(), "a node holds a key outside its inset (key 2)");

  lsm.compact(n);
  EXPECT_EQ(m.copies, (Copies{{k2, 6, 3}}));
  EXPECT_EQ(lsm.get(k2), 6);

  lsm.compact(n);
  EXPECT_EQ(m.copies, (Copies{{k1, 5, 2}, {k2, 4, 1}}));
  EXPECT_EQ(lsm.get(k2), 4);
}

/// The most edges that enter one node, and the number of nodes, after many upserts.
template <class Lsm>
std::pair<int, int> fan_in_and_size() {
  Filled<Lsm> lsm{9, 2, 14, 5, 11, 3, 16, 7, 12, 4, 15, 6, 10, 8, 13, 9, 2, 14, 5, 11};
  std::map<const LsmNode*, int> predecessors;
  int most = 0;
  lsm.nodes().arena().for_each([&](const LsmNode& node) {
    for (const LsmNode::Edge& edge : node.edges) most = std::max(most, ++predecessors[edge.target]);
  });
  return {most, 1 + static_cast<int>(predecessors.size())};
}

TEST(Multicopy, EachInstantiationHasItsShape) {
  EXPECT_EQ(fan_in_and_size<DifferentialFile>(), std::pair(1, 2));
  EXPECT_EQ(fan_in_and_size<LsmTree>().first, 1);
  EXPECT_GT(fan_in_and_size<LsmTree>().second, fan_in_and_size<LsmList>().second);
  EXPECT_GE(fan_in_and_size<LsmDag>().first, 2);
}

TEST(LockFreeLsm, ValidateRejectsRunsInTheWrongOrder) {
  Filled<LsmLockFree> lsm{2, 3, 2, 3, 4};
  lsm.cell().update([](Snapshot& snapshot) {
    std::swap(snapshot.runs.at(0), snapshot.runs.at(1));
    return true;
  });
  EXPECT_EQ(lsm.validate(), "a newer copy lies below an older one (key 2)");
}

TEST(BwTree, ValidateRejectsADeltaOnTheWrongPage) {
  Filled<DeltaChainBwTree> tree{2, 3, 4};
  const PageId right_leaf = tree.table().read(0).child_for(4);
  const PageRecord& newest = tree.table().read(right_leaf);
  ASSERT_TRUE(tree.table().install(right_leaf, &newest, {newest.header, {{1, 1}}, &newest}));
  EXPECT_EQ(tree.validate(), "a node holds a key outside its inset (key 1)");
}

TEST(JellyFish, ValidateRejectsAnOlderVersionOnTop) {
  Filled<LazyJellyFish> map{5};
  auto& newest = map.nodes().root().next[0].load()->newest;
  const Edition older{{7, 4}, newest.load()};
  newest.store(&older);
  EXPECT_EQ(map.validate(), "an older version hides a newer one (key 5)");
}

TEST(JellyFish, ValidateRejectsANodeThatOnlyAnUpperLevelHas) {
  Filled<LazyJellyFish> map{5};
  map.nodes().root().next[1].store(&map.nodes().create_node(7, {7, 7}));
  EXPECT_EQ(map.validate(), "a node is missing from the level below (key 7)");
}

TEST(JellyFish, ValidateRejectsALevelOutOfOrder) {
  Filled<LazyJellyFish> map{5, 6};
  map.nodes().root().next[0].load()->key = 8;
  EXPECT_EQ(map.validate(), "a level is out of order (key 8)");
}

}  // namespace
}  // namespace hindsight::structures
