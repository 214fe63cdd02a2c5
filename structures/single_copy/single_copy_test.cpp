#include <gmock/gmock.h>

#include "single_copy/catalog.hpp"
#include "testing/filled.hpp"

namespace hindsight::structures {
namespace {

TEST(TwoNode, ValidateRejectsAKeyInTheWrongNode) {
  Filled<TwoNodeArray> set{2, 3};
  set.nodes().find_node(2).keys.push_back(5);
  EXPECT_EQ(set.validate(), "a node holds a key outside its inset (key 5)");
}

TEST(Coupling, ValidateRejectsANodeThatWasCutOut) {
  Filled<CouplingList> list{2, 3, 4};
  ListNode& first = *list.nodes().root().next;
  first.next = first.next->next;
  EXPECT_EQ(list.validate(), "a node holds a key outside its inset (key 3)");
}

TEST(Coupling, ValidateRejectsSwappedSubtrees) {
  Filled<CouplingBst> tree{5, 3, 8};
  BstNode& top = *tree.nodes().root().right;
  std::swap(top.left, top.right);
  EXPECT_THAT(tree.validate(), ::testing::HasSubstr("outside its inset"));
}

TEST(Coupling, RemovalRotatesTheNodeDownAndUnlinksIt) {
  Filled<CouplingBst> tree{5, 3, 8};
  EXPECT_TRUE(tree.erase(5));
  const BstNode& top = *tree.nodes().root().right;
  EXPECT_EQ(tree.count("rotations"), 2U);
  EXPECT_EQ(top.key, 8);
  EXPECT_EQ(top.left->key, 3);
  EXPECT_EQ(top.left->right, nullptr);
}

TEST(GiveUp, ValidateRejectsARangeThatASplitLeftTooWide) {
  Filled<GiveUpBTree> tree{2, 3, 4};
  tree.nodes().root().children.front()->range = Keys::all();
  EXPECT_THAT(tree.validate(), ::testing::HasSubstr("a node's range is not its inset"));
}

TEST(GiveUp, ValidateRejectsAReplacedBucketThatKeepsItsRange) {
  Filled<GiveUpHash> table{2, 4};
  HashNode& bucket = *table.traverse(2).node;
  EXPECT_TRUE(table.insert(6));
  EXPECT_EQ(table.validate(), "");
  bucket.range = Keys::congruent(0, 2);
  EXPECT_THAT(table.validate(), ::testing::HasSubstr("keysets overlap"));
}

TEST(GiveUp, MaintenancePrunesAChainOfVacantNodes) {
  Filled<GiveUpBst> tree{5, 3, 4};
  for (const Key key : {3, 4}) EXPECT_TRUE(tree.erase(key));
  EXPECT_TRUE(tree.maintain());
  EXPECT_EQ(tree.count("unlinks"), 2U);
  EXPECT_EQ(tree.nodes().root().right->left, nullptr);
  EXPECT_FALSE(tree.maintain());
}

TEST(Link, SearchesFollowTheLinkUntilTheSplitIsComplete) {
  Filled<LinkBTree> tree{2, 3, 4};
  const BTreeNodes::Split split = SplitInTwoSteps::half_split(tree, tree.traverse(4)).value();
  EXPECT_EQ(tree.validate(), "");
  EXPECT_TRUE(tree.contains(4));
  EXPECT_EQ(tree.count("links followed"), 1U);

  SplitInTwoSteps::complete_split(tree, split);
  EXPECT_EQ(tree.validate(), "");
  EXPECT_TRUE(tree.contains(4));
  EXPECT_EQ(tree.count("links followed"), 1U);
}

TEST(Link, ValidateRejectsAMissingLink) {
  Filled<LinkBTree> tree{2, 3, 4};
  tree.traverse(2).node->link = nullptr;
  EXPECT_EQ(tree.validate(), "a node has no link to the keys above its range (key 2)");
}

TEST(Link, ValidateRejectsAKeyLeftBehindALink) {
  Filled<LinkHash> table{2, 4};
  HashNode& bucket = *table.traverse(2).node;
  bucket.next = {&table.nodes().larger_bucket(bucket)};
  EXPECT_EQ(table.validate(), "a node holds a key outside its keyset (key 2)");
}

}  // namespace
}  // namespace hindsight::structures
