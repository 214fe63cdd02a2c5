#include "harness/controlled/deep/pair_log.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

Event step_by(TaskId task, EventKind kind, std::uint64_t pc, std::uint64_t address = 64) {
  return {.pc = pc, .address = address, .size = 8, .task = task, .kind = kind};
}

bool is_news(PairLog& log, std::initializer_list<Event> events) {
  return log.add_round(events);
}

using enum EventKind;

TEST(PairLog, APairIsNewOnceWhateverItsAddressAndThreads) {
  PairLog log;
  EXPECT_TRUE(is_news(log, {step_by(0, store, 1), step_by(1, load, 2)}));
  EXPECT_FALSE(is_news(log, {step_by(2, store, 1, 128), step_by(0, load, 2, 128)}));
  EXPECT_TRUE(is_news(log, {step_by(0, store, 1), step_by(1, load, 3)}));
}

TEST(PairLog, APairNeedsAWriteAndThenAnotherThreadAtItsAddressInOneRound) {
  PairLog log;
  EXPECT_FALSE(is_news(log, {step_by(0, load, 1), step_by(1, load, 2)}));
  EXPECT_FALSE(is_news(log, {step_by(0, store, 1), step_by(0, load, 2)}));
  EXPECT_FALSE(is_news(log, {step_by(0, store, 1), step_by(1, load, 2, 128)}));
  EXPECT_FALSE(is_news(log, {step_by(1, load, 2)}));
}

}  // namespace
}  // namespace hindsight
