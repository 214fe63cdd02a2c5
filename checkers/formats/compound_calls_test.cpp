#include <gmock/gmock.h>

#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

/// Each of `calls` is the fields of one operation, which overlaps no other.
std::string one_after_another(const std::string& header, const std::vector<std::string>& calls) {
  std::string text = header + "\n";
  int time = 0;
  for (const std::string& call : calls) {
    time += 2;
    text += R"({"thread":0,)" + call + R"(,"call":)" + std::to_string(time - 1) + R"(,"return":)" +
            std::to_string(time) + "}\n";
  }
  return text;
}

constexpr const char* a_map = R"({"model":"map"})";
constexpr const char* a_queue = R"({"model":"queue"})";
constexpr const char* take_s = R"("op":"snapshot","snapshot":"s")";
constexpr const char* read_s = R"("op":"get","snapshot":"s","key":1,"result":null)";
constexpr const char* release_s = R"("op":"release_snapshot","snapshot":"s")";

TEST(CompoundCalls, EachIsWrittenAsItIsRead) {
  for (const std::string& text :
       {one_after_another(R"({"hindsight":3,"model":"map","promises":{"multi_get":"weak"}})",
                          {R"("op":"write_batch","writes":[[1,"a"],[2,null],[3,true]])", take_s,
                           R"("op":"multi_get","keys":[2,1,3],"result":[null,"a",true])",
                           R"("op":"get","snapshot":"s","key":1,"result":"a")",
                           R"("op":"scan","snapshot":"s","from":0,"to":3,"result":[[1,"a"]])",
                           release_s, R"("op":"reopen")"}),
        one_after_another(R"({"hindsight":3,"model":"queue","promises":{"order":"best_effort"}})",
                          {R"("op":"push_many","values":[1,"b",3],"result":2)",
                           R"("op":"pop_many","most":4,"result":["b",1])"})}) {
    const HistoryFile file = read_text(text);
    EXPECT_THAT(file.warnings, ::testing::IsEmpty());
    EXPECT_EQ(history_text(file.history), text);
    EXPECT_EQ(outcome_of(text), "linearizable");
  }
}

TEST(CompoundCalls, AWriteMayBeAnObjectAndTheModelMayBeLeftOut) {
  const auto outcome = [](const std::string& values) {
    return outcome_of(one_after_another(
        "",
        {R"("op":"write_batch","writes":[[2,5],[3,5]])",
         R"("op":"write_batch","writes":[{"value":7,"key":1},{"key":2,"value":null},{"key":3}])",
         R"("op":"multi_get","keys":[1,2,3],"result":)" + values}));
  };
  EXPECT_EQ(outcome("[7,null,null]"), "linearizable");
  EXPECT_EQ(outcome("[7,5,null]"), "violation");
  EXPECT_EQ(outcome("[7,null]"), "violation");
}

TEST(CompoundCalls, ASnapshotMustBeTakenOnceAndUsedBeforeItsRelease) {
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{take_s, read_s, release_s}, "linearizable"},
      {{read_s}, R"(:2: snapshot "s" is used, but no 'snapshot' operation takes it)"},
      {{release_s}, "no 'snapshot' operation takes it"},
      {{read_s, take_s}, ":2: snapshot \"s\" is used before the call that takes it, on line 3"},
      {{take_s, take_s}, ":3: snapshot \"s\" is also taken on line 2"},
      {{take_s, release_s, read_s}, ":4: snapshot \"s\" is used after its release on line 3"},
      {{take_s, release_s, release_s}, ":4: snapshot \"s\" is also released on line 3"},
      {{R"("op":"snapshot")"}, "'snapshot' must be a 64-bit integer or a string, not missing"},
  };
  for (const auto& [calls, outcome] : cases)
    EXPECT_THAT(outcome_of(one_after_another(a_map, calls)), ::testing::HasSubstr(outcome));
}

TEST(CompoundCalls, BadInputIsRefusedWithItsCause) {
  const std::array<std::string, 3> cases[] = {
      {a_map, R"("op":"write_batch","writes":[[1,2],[1,null]])", "'writes' has key 1 twice"},
      {a_map, R"("op":"write_batch","writes":[1,2])", "must be [key, value], or [key, null]"},
      {a_map, R"("op":"write_batch","writes":[[1]])", "must be [key, value], or [key, null]"},
      {a_map, R"("op":"write_batch","writes":[[1,2,3]])", "must be [key, value], or [key, null]"},
      {a_map, R"("op":"write_batch","writes":[{"key":1,"val":2}])", "must be [key, value]"},
      {a_map, R"("op":"write_batch","writes":[[1,[2]]])", "'a value in writes' must be"},
      {a_map, R"("op":"write_batch")", "'writes' must be a list, not missing"},
      {a_map, R"("op":"multi_get","keys":[null],"result":[null])", "of keys' must be"},
      {a_map, R"("op":"multi_get","keys":[1],"result":1)", "'result' must be a list, not 1"},
      {a_map, R"("op":"multi_get","keys":[1],"result":[[1,2]])", "of result' must be"},
      {a_map, R"("op":"push_many","values":[1],"result":1)", "not an operation of the map model"},
      {R"({"model":"set"})", take_s, "not an operation of the set model"},
      {a_queue, R"("op":"push_many","values":[null],"result":1)", "of values' must be"},
      {a_queue, R"("op":"push_many","values":[1])", "has returned but has no 'result'"},
      {a_queue, R"("op":"push_many","values":[1],"result":true)", "must have an integer"},
      {a_queue, R"("op":"pop_many","most":-1,"result":[])", "'most' must be a whole number"},
      {a_queue, R"("op":"pop_many","most":1,"result":[null])", "of result' must be"},
      {R"({"model":"queue","promises":{"full":"best_effort"}})", R"("op":"pop","result":null)",
       R"(must be "atomic" or "weak", not "best_effort")"},
      {R"({"model":"map","promises":{"snapshot":"weak"}})", take_s, R"(or "alone", not "weak")"},
      {R"({"model":"map","promises":{"reopen":"atomic"}})", take_s, R"(must be "alone")"},
      {R"({"model":"register","promises":{"read":"best_effort"}})", R"("op":"read","result":null)",
       R"(must be "atomic" or "alone", not "best_effort")"},
      {R"({"model":"append-map","promises":{"get":"best_effort"}})",
       R"("op":"get","key":1,"result":"")", R"(must be "atomic" or "alone", not "best_effort")"},
  };
  for (const auto& [header, call, cause] : cases)
    EXPECT_THAT(outcome_of(one_after_another(header, {call})), ::testing::HasSubstr(cause)) << call;
}

TEST(CompoundCalls, AReadOfASnapshotThatCannotBeJudgedIsRefused) {
  for (const char* read : {R"("op":"contains","snapshot":"s","key":1,"result":false)",
                           R"("op":"multi_get","snapshot":"s","keys":[1],"result":[null])"}) {
    EXPECT_THAT(
        outcome_of(one_after_another(a_map, {take_s, R"("op":"put","key":1,"value":2)", read})),
        ::testing::HasSubstr(":4: only 'get' and 'scan' can read a snapshot"));
  }
}

TEST(CompoundCalls, AnObjectOfTheUsersMayReturnLists) {
  const std::string header =
      R"({"hindsight":3,"model":"object","operations":{"all":{"arguments":[],"result":"pairs"},)"
      R"("top":{"arguments":[],"result":"integers"}}})";
  const std::string text = one_after_another(
      header, {R"("op":"all","result":[[1,2],[3,-4]])", R"("op":"top","result":[1,2])",
               R"("op":"top","result":[2,1])", R"("op":"top","result":[1,2])"});
  const History history = read_text(text).history;
  EXPECT_EQ(history_text(history), text);
  EXPECT_EQ(describe(history, history.operations[0]), "all() -> [[1,2],[3,-4]]");
  EXPECT_NE(history.operations[1].result, history.operations[2].result);
  EXPECT_EQ(history.operations[1].result, history.operations[3].result);
  EXPECT_THAT(outcome_of(one_after_another(header, {R"("op":"all","result":[1,2])"})),
              ::testing::HasSubstr("'result' must be a list of pairs of integers"));
  EXPECT_THAT(outcome_of(one_after_another(header, {R"("op":"top","result":3)"})),
              ::testing::HasSubstr("'result' must be a list of integers"));
}

}  // namespace
}  // namespace hindsight::testing
