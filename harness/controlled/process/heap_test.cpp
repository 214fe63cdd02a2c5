#include "harness/controlled/process/heap.hpp"

#include <gtest/gtest.h>

#include <cstring>

namespace hindsight {
namespace {

class RoundHeap : public ::testing::Test {
 protected:
  static void SetUpTestSuite() { Heap::claim_memory(); }
  RoundHeap() { heap_.set_persistent(false); }
  ~RoundHeap() override { heap_.start_round(false); }

  char* allocate(std::size_t size, std::size_t alignment = 16, bool zeroed = false) {
    return static_cast<char*>(heap_.allocate(size, alignment, zeroed));
  }

  Heap heap_;
};

TEST_F(RoundHeap, EachRoundGetsTheSameAddressesAndContents) {
  char* const block = allocate(100, 16, true);
  auto* const pages = heap_.pages().take(page_size(), page_size());
  block[99] = pages[0] = 1;
  heap_.start_round(false);
  EXPECT_EQ(allocate(100, 16, true), block);
  EXPECT_EQ(heap_.pages().take(page_size(), page_size()), pages);
  EXPECT_EQ(block[99] + pages[0], 0);
}

TEST_F(RoundHeap, MemoryThatWasNotAskedToBeZeroIsNot) {
  EXPECT_NE(allocate(8)[7], 0);
}

TEST_F(RoundHeap, AFreedBlockKeepsItsContentsAndIsReusedOnlyInSomeRounds) {
  for (const bool reuse : {false, true}) {
    heap_.start_round(reuse);
    char* const block = allocate(40);
    std::memset(block, 7, 40);
    EXPECT_TRUE(heap_.release(block));
    EXPECT_EQ(block[0], 7);
    EXPECT_NE(allocate(64), block);
    EXPECT_EQ(allocate(33, 16, true) == block, reuse);
    EXPECT_EQ(block[0], reuse ? 0 : 7);
  }
}

TEST_F(RoundHeap, ASecondFreeIsRefused) {
  char* const block = allocate(1);
  EXPECT_TRUE(heap_.release(block));
  EXPECT_FALSE(heap_.release(block));
}

TEST_F(RoundHeap, AlignmentHoldsEvenForAReusedBlock) {
  heap_.start_round(true);
  ASSERT_TRUE(heap_.release(allocate(32)));
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(allocate(32, 4096)) % 4096, 0U);
}

TEST_F(RoundHeap, ASizeThatNoHeapCouldGiveIsNull) {
  EXPECT_EQ(allocate(~std::size_t{0}), nullptr);
}

TEST_F(RoundHeap, PersistentMemoryIsReportedOnceAndOutlivesRounds) {
  heap_.set_persistent(true);
  char* const block = allocate(1);
  *block = 7;
  EXPECT_TRUE(heap_.take_new_persistent_memory()[0].holds(block));
  EXPECT_EQ(heap_.take_new_persistent_memory()[0].size, 0U);
  heap_.start_round(false);
  EXPECT_EQ(*block, 7);
}

}  // namespace
}  // namespace hindsight
