#include "checkers/witness/weaker_promises.hpp"

#include <gmock/gmock.h>

#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

/// What follows "These results break the promise that ", for a history that fails.
std::string broken_promise(const std::string& text) {
  const History history = read_text(text).history;
  EXPECT_EQ(Checker().check(history).verdict, Verdict::violation) << text;
  std::string sentence = name_weaker_promises(history, {});
  constexpr std::string_view opening = "These results break the promise that ";
  return sentence.starts_with(opening) ? sentence.substr(opening.size()) : sentence;
}

constexpr const char* half_seen_batch = R"(
  {"thread":0,"op":"write_batch","writes":[[1,7],[2,8]],"call":1,"return":9}
  {"thread":1,"op":"get","key":1,"result":7,"call":2,"return":3}
  {"thread":1,"op":"get","key":2,"result":null,"call":4,"return":5})";

TEST(WeakerPromises, AWeakPromiseIsNamedBeforeABestEffortOne) {
  EXPECT_EQ(broken_promise(half_seen_batch), "write_batch is atomic, and would keep a weak one");
}

TEST(WeakerPromises, AStoreIsNeverTakenForACache) {
  const std::string lost = R"(
    {"thread":0,"op":"put","key":1,"value":7,"call":1,"return":2}
    {"thread":0,"op":"get","key":1,"result":null,"call":3,"return":4})";
  EXPECT_EQ(broken_promise(lost), "get is atomic, and would keep a best_effort one");
  for (const char* header : {R"({"hindsight":3,"model":"map","promises":{"snapshot":"atomic"}})",
                             R"({"hindsight":3,"model":"map","promises":{"reopen":"alone"}})"})
    EXPECT_EQ(broken_promise(header + lost), "");
}

TEST(WeakerPromises, EachPromiseIsWeakenedOnlyAsFarAsItMustBe) {
  const std::string repeat = R"(
    {"thread":2,"op":"put","key":3,"value":9,"call":11,"return":14}
    {"thread":3,"op":"scan","from":3,"to":4,"result":[[3,9],[3,9]],"call":12,"return":13})";
  EXPECT_EQ(broken_promise(R"({"promises":{"scan":"weak"}})" + repeat),
            "scan is weak, and would keep a best_effort one");
  EXPECT_EQ(broken_promise(half_seen_batch + repeat),
            "write_batch is atomic, and would keep a weak one. They also break the promise that "
            "scan is atomic, and would keep a best_effort one");
}

TEST(WeakerPromises, ACacheMayLoseAValueButNotMakeOneUp) {
  const std::string start = R"({"thread":0,"op":"put","key":1,"value":7,"call":1,"return":2}
                               {"thread":0,"op":"get","key":1,"call":3,"return":4,"result":)";
  EXPECT_EQ(broken_promise(start + "null}"), "get is atomic, and would keep a best_effort one");
  EXPECT_EQ(broken_promise(start + "8}"), "");
}

TEST(WeakerPromises, ACollectionHasItsOwn) {
  const std::string start = R"({"model":"queue"}
    {"thread":0,"op":"push","value":1,"call":1,"return":2}
    {"thread":0,"op":"push","value":2,"call":3,"return":4}
    {"call":5,"return":6,)";
  EXPECT_EQ(broken_promise(start + R"("thread":1,"op":"pop","result":2})"),
            "'order' is atomic, and would keep a best_effort one");
  EXPECT_EQ(broken_promise(start + R"("thread":1,"op":"pop","result":null})"),
            "'empty' is atomic, and would keep a best_effort one");
  EXPECT_EQ(broken_promise(start + R"("thread":"closing","op":"pop","result":null})"), "");
  EXPECT_EQ(broken_promise(start + R"("thread":1,"op":"pop_many","most":2,"result":[2,1]})"),
            "pop_many is atomic, and would keep a weak one");
}

TEST(WeakerPromises, OneThatDoesAloneIsNamedBeforeTwoThatDoTogether) {
  EXPECT_EQ(broken_promise(R"({"model":"queue"}
    {"thread":0,"op":"push_many","values":[1,2],"result":2,"call":1,"return":2}
    {"thread":1,"op":"push","value":3,"call":3,"return":4}
    {"thread":2,"op":"pop_many","most":3,"result":[3,2,1],"call":5,"return":6})"),
            "pop_many is atomic, and would keep a weak one");
}

TEST(WeakerPromises, OneIsNamedThoughTheWeakestOfAllCannotBeDecided) {
  EXPECT_EQ(broken_promise(half_seen_batch + std::string(R"(
    {"thread":0,"op":"insert","key":3,"value":9,"call":11,"return":12}
    {"thread":0,"op":"insert","key":3,"value":9,"call":13,"return":14}
    {"thread":0,"op":"get","key":3,"result":9,"call":15,"return":16})")),
            "write_batch is atomic, and would keep a weak one");
  EXPECT_EQ(broken_promise(R"({"model":"work-deque"}
    {"thread":0,"op":"push","value":1,"call":1,"return":2}
    {"thread":0,"op":"pop","result":null,"call":3,"return":6}
    {"thread":1,"op":"steal","result":null,"call":4,"return":5}
    {"thread":1,"op":"steal","call":7})"),
            "'empty' is atomic, and would keep a weak one");
}

}  // namespace
}  // namespace hindsight::testing
