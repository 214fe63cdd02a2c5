#include "common/graph.hpp"

#include <gtest/gtest.h>

namespace hindsight::structures {
namespace {

TEST(Keys, RangesAndResiduesIntersect) {
  EXPECT_EQ((Keys::above(4) & Keys::congruent(3, 4)).first(), 7);
  EXPECT_EQ((Keys::from(-6) & Keys::congruent(1, 2)).first(), -5);
  EXPECT_TRUE((Keys{4, 6} & Keys::congruent(3, 4)).empty());
  EXPECT_TRUE((Keys::congruent(0, 2) & Keys::congruent(3, 4)).empty());
  EXPECT_TRUE((Keys::below(5) & Keys::from(5)).empty());
}

TEST(Keys, TheEndsOfTheKeySpaceDoNotWrap) {
  EXPECT_TRUE(Keys::above(highest_key).empty());
  EXPECT_TRUE(Keys::below(lowest_key).empty());
  EXPECT_TRUE((Keys::from(highest_key) & Keys::congruent(0, 2)).empty());
  EXPECT_EQ(Keys::all().first(), lowest_key);
}

/// A root whose left child has a link to the right one, as after a complete-split.
class SmallGraph : public ::testing::Test {
 protected:
  std::string problem() {
    return first_problem([&] {
      Graph graph;
      for (const Shape* shape : {&root, &left, &right}) graph.add(shape, *shape);
      graph.compute_insets(&root);
      graph.check_contents_within_keysets();
    });
  }

  Shape right{{5, 6}, {}};
  Shape left{{1, 4}, {{&right, Keys::from(5)}}};
  Shape root{{}, {{&left, Keys::below(5)}, {&right, Keys::from(5)}}};
};

TEST_F(SmallGraph, TwoPredecessorsAreAllowed) {
  EXPECT_EQ(problem(), "");
}

TEST_F(SmallGraph, EdgesetsMustBeDisjoint) {
  root.edges[0].edgeset = Keys::below(6);
  EXPECT_EQ(problem(), "two edgesets that leave a node overlap (key 5)");
}

TEST_F(SmallGraph, ContentsMustBeInTheInset) {
  right.contents.push_back(3);
  EXPECT_EQ(problem(), "a node holds a key outside its inset (key 3)");
}

TEST_F(SmallGraph, ContentsMustNotBeInAnEdgeset) {
  left.edges[0].edgeset = Keys::from(4);
  EXPECT_EQ(problem(), "a node holds a key outside its keyset (key 4)");
}

TEST_F(SmallGraph, ACycleIsFound) {
  right.edges.push_back({&root, Keys::from(9)});
  EXPECT_EQ(problem(), "a key reaches a node by two paths (key 9)");
}

TEST_F(SmallGraph, AnEdgeMustLeadToANode) {
  const Shape stranger;
  right.edges.push_back({&stranger, Keys::from(9)});
  EXPECT_EQ(problem(), "an edge leaves the structure (key 9)");
}

}  // namespace
}  // namespace hindsight::structures
