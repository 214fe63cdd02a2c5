#include <gtest/gtest.h>

#include <set>
#include <stdexcept>
#include <vector>

#include "skiplist/catalog.hpp"
#include "testing/filled.hpp"

namespace hindsight::structures {
namespace {

using TaggedNode = TaggedNodes::Node;

/// Links a node in at the front of each of its levels.
template <class List>
TaggedNode& push_front(List& list, Key key, std::size_t height) {
  PerLevel<TaggedNode> successors{};
  for (std::size_t level = 0; level < height; ++level) {
    successors[level] = TaggedNodes::find_next(level, list.head()).node;
  }
  TaggedNode& node = list.nodes().create_node(key, height, successors);
  for (std::size_t level = 0; level < height; ++level) {
    TaggedNodes::change_next(level, list.head(), successors[level], &node);
  }
  return node;
}

TEST(SkipList, ValidateRejectsALevelOutOfOrder) {
  Filled<EagerTaggedOrdered> list{5};
  push_front(list, 7, 1);
  EXPECT_EQ(list.validate(), "a level is out of order (key 5)");
}

TEST(SkipList, ValidateAllowsAKeyTwiceOnlyIfOneNodeIsMarked) {
  Filled<EagerTaggedOrdered> list{5};
  TaggedNode& twin = push_front(list, 5, 1);
  EXPECT_EQ(list.validate(), "two unmarked nodes have one key (key 5)");
  TaggedNodes::mark_node(0, twin);
  EXPECT_EQ(list.validate(), "");
}

TEST(SkipList, ValidateRejectsABaseMarkWithoutTheUpperOnes) {
  Filled<EagerTaggedOrdered> list{5};
  TaggedNodes::mark_node(0, push_front(list, 3, 2));
  EXPECT_EQ(list.validate(), "a node is marked on level 0 but not above (key 3)");
}

TEST(SkipList, ValidateRejectsANodeThatOnlyAnUpperLevelHas) {
  Filled<EagerTaggedOrdered> list{5};
  TaggedNode& node = push_front(list, 3, 2);
  TaggedNodes::change_next(0, list.head(), &node, TaggedNodes::find_next(0, node).node);
  EXPECT_EQ(list.validate(), "an unmarked node is missing from level 0 (key 3)");
}

template <class List>
std::uint64_t unlinks_for_three_marked_nodes() {
  Filled<List> list{9};
  for (const Key key : {4, 3, 2}) TaggedNodes::mark_node(0, push_front(list, key, 1));
  EXPECT_FALSE(list.contains(3));
  EXPECT_EQ(TaggedNodes::find_next(0, list.head()).node->key, 9);
  return list.count("unlinks");
}

TEST(SkipList, EagerUnlinksNodeByNodeAndLazyAllAtOnce) {
  EXPECT_EQ(unlinks_for_three_marked_nodes<MichaelList>(), 3U);
  EXPECT_EQ(unlinks_for_three_marked_nodes<HarrisList>(), 1U);
}

/// Turns an endless retry into an exception.
struct RationedNodes : TaggedNodes {
  bool change_next(std::size_t level, Node& node, Node* expected, Node* desired) {
    if (--attempts_left == 0) throw std::runtime_error("no progress");
    return TaggedNodes::change_next(level, node, expected, desired);
  }

  int attempts_left = 100;
};

template <class Traversal>
void search_past_two_stalled_removers() {
  Filled<SkipList<RationedNodes, Traversal, Shuffled>> list{9};
  TaggedNodes::mark_node(1, push_front(list, 5, 2));
  TaggedNodes::mark_node(1, push_front(list, 3, 3));
  EXPECT_TRUE(list.contains(5));
  EXPECT_GT(list.count("failed CAS"), 0U);
}

TEST(SkipList, ARemoverThatStallsBetweenShuffledMarksBlocksNoOne) {
  search_past_two_stalled_removers<Eager>();
  search_past_two_stalled_removers<Lazy>();
}

TEST(SkipList, ShuffledDrawsEveryOrderOfTheUpperLevels) {
  const TestConfig settings;
  Dice dice(settings.config());
  std::set<std::vector<std::size_t>> orders;
  for (int draw = 0; draw < 100; ++draw) {
    UpperLevels levels = Shuffled::for_marking(4, dice);
    orders.emplace(levels.begin(), levels.end());
  }
  const decltype(orders) all{{1, 2, 3}, {1, 3, 2}, {2, 1, 3}, {2, 3, 1}, {3, 1, 2}, {3, 2, 1}};
  EXPECT_EQ(orders, all);
}

}  // namespace
}  // namespace hindsight::structures
