// Files that hold several objects of one model, each under a key of its own.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "checkers/check/legal_order.hpp"
#include "checkers/models/collections.hpp"
#include "checkers/testing/jepsen_text.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// One thread's operations as JSON Lines, each given by its fields.
std::string records_in_turn(const std::vector<std::string>& operations) {
  std::string text;
  for (std::size_t i = 0; i < operations.size(); ++i)
    text += fmt::format("{{\"thread\":0,{},\"call\":{},\"return\":{}}}\n", operations[i], 2 * i,
                        2 * i + 1);
  return text;
}

TEST(IndependentKeys, JepsensAddsAreACountersOrASets) {
  const std::string adds = in_turn({"add [1 1]", "add [1 1]", "add [2 5]"});
  EXPECT_EQ(outcome_of(adds + in_turn({"read [1 nil] => [1 2]", "read [3 nil]"})), "linearizable");
  EXPECT_EQ(outcome_of(adds + in_turn({"read [1 nil] => [1 1]"})), "violation");
  EXPECT_EQ(outcome_of(adds + in_turn({"read [2 nil]"})), "violation");
  EXPECT_EQ(outcome_of(adds + in_turn({"read [2 nil] => [2 #{5}]"})), "linearizable");
  EXPECT_EQ(outcome_of(adds + in_turn({"read [2 nil] => [2 #{1}]"})), "violation");
}

TEST(IndependentKeys, AnAddInJsonLinesIsACountersIfItIsRead) {
  const std::string add = R"("op":"add","key":1,"value":1)";
  const std::string counted = records_in_turn({add, add, R"("op":"read","key":1,"result":2)"});
  EXPECT_EQ(outcome_of(counted), "linearizable");
  EXPECT_THAT(read_text(counted).notes, ElementsAre(HasSubstr("give --model map")));
  EXPECT_EQ(outcome_of(records_in_turn({add, add, R"("op":"read","key":1,"result":1)"})),
            "violation");
  const std::string get = R"("op":"get","key":1,"result":1)";
  EXPECT_THAT(outcome_of(records_in_turn({add, get})), HasSubstr("--model counter or --model map"));
  EXPECT_EQ(outcome_of(records_in_turn({add + R"(,"result":true)", get})), "linearizable");
}

TEST(IndependentKeys, ALockIsNamedByItsValue) {
  const std::string both = in_turn({"acquire \"a\"", "acquire :b => 17"});
  EXPECT_EQ(outcome_of(both + in_turn({"release \"a\"", "acquire \"a\""})), "linearizable");
  EXPECT_THAT(read_text(both).notes, ElementsAre(HasSubstr("the name of a lock")));
  EXPECT_EQ(outcome_of(both + in_turn({"acquire :b"})), "violation");
  EXPECT_EQ(outcome_of(in_turn({"acquire [1 nil]", "acquire [2 nil]"})), "linearizable");
  EXPECT_EQ(outcome_of(in_turn({"acquire nil => 17", "acquire nil => 18"})), "violation");
  EXPECT_THAT(outcome_of(both + in_turn({"release nil"})), HasSubstr("has no 'key'"));
  EXPECT_THAT(outcome_of(in_turn({"acquire 0"}) + "1 :invoke :acquire 1\n1 :ok :acquire 1"),
              HasSubstr("a lock or its holder"));
  EXPECT_EQ(
      outcome_of(records_in_turn({R"("op":"lock","value":"a")", R"("op":"lock","value":"b")"})),
      "linearizable");
  EXPECT_THAT(outcome_of(records_in_turn({R"("op":"acquire","lock":"a")"})),
              HasSubstr("no 'key' ('lock' looks like"));
}

TEST(IndependentKeys, EachQueueHasItsOwnOrderAndDrains) {
  const std::string adds = in_turn({"enqueue [1 5]", "enqueue [2 5]", "enqueue [2 6]"});
  const std::pair<std::vector<std::string>, const char*> cases[] = {
      {{"dequeue [2 nil] => [2 5]", "dequeue [1 nil] => [1 5]", "dequeue [1 nil]"}, "linearizable"},
      {{"dequeue [2 nil] => [2 6]"}, "violation"},
      {{"dequeue [3 nil] => [3 5]"}, "violation"},
      {{"drain [2 nil] => [2 [5 6]]", "drain [1 nil] => [1 [5]]"}, "linearizable"},
      {{"drain [2 nil] => [2 [5]]"}, "violation"},
      {{":info drain [2 nil]", "drain [2 nil] => [2 []]"}, "linearizable"},
      {{":info drain [2 nil]", "drain [1 nil] => [1 []]"}, "violation"},
      {{":fail drain [2 nil] => [2 [5]]", "drain [2 nil] => [2 [6]]"}, "linearizable"},
  };
  for (const auto& [calls, outcome] : cases) {
    EXPECT_EQ(outcome_of(adds + in_turn(calls)), outcome) << in_turn(calls);
    EXPECT_EQ(outcome_of(adds + in_turn(calls), {.model = &models::queue}), outcome);
  }
  EXPECT_THAT(outcome_of(adds + in_turn({"dequeue [2 nil] => [1 5]"})),
              HasSubstr("the key is not that of the invocation"));
}

TEST(IndependentKeys, ACollectionsPairsAreValuesUnlessARemovalHasAKey) {
  const std::string unkeyed = in_turn({"enqueue [1 5]", "enqueue [2 5]", "dequeue nil => [2 5]"});
  EXPECT_THAT(outcome_of(unkeyed), HasSubstr("give --model queue or stack if that is one value"));
  EXPECT_EQ(outcome_of(unkeyed, {.model = &models::queue}), "violation");
  EXPECT_EQ(outcome_of(in_turn({"push [1 4]", "push [1 5]", "push [2 6]", "pop [1 nil] => [1 5]"}),
                       {.model = &models::stack}),
            "linearizable");
}

TEST(IndependentKeys, CollectionsInJsonLinesHaveKeysInAllOperationsOrNone) {
  const std::string push = R"("op":"enqueue","key":"a","value":1)";
  EXPECT_EQ(outcome_of(records_in_turn({push, R"("op":"dequeue","key":"b","result":null)"})),
            "linearizable");
  EXPECT_THAT(outcome_of(records_in_turn({push, R"("op":"dequeue","result":1)"})),
              HasSubstr("has no 'key'"));
  EXPECT_THAT(outcome_of(R"({"model":"queue","initial":[1]})" + records_in_turn({push})),
              HasSubstr("'initial' cannot be given"));
}

TEST(IndependentKeys, InterleavedQueuesPassExactlyIfEachDoesAlone) {
  int passes = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    std::mt19937_64 random(seed);
    std::array<std::string, 2> alone;
    std::string together;
    for (int call = 0; call < 7; ++call) {
      const std::size_t key = random() % 2;
      const std::string fields =
          fmt::format(R"("thread":{},"op":{}:{},"call":{},"return":{}}})", call,
                      random() % 4 != 0 ? R"("enqueue","value")" : R"("dequeue","result")",
                      random() % 2, call, call + static_cast<int>(random() % 4));
      alone.at(key) += "{" + fields;
      together += fmt::format(R"({{"key":{},{})", key, fields);
    }
    const bool each_passes =
        outcome_of(alone[0]) == "linearizable" && outcome_of(alone[1]) == "linearizable";
    ASSERT_EQ(outcome_of(together), each_passes ? "linearizable" : "violation") << together;
    if (!each_passes) continue;
    EXPECT_EQ(find_legal_order(read_text(together).history).value().size(), 7U);
    ++passes;
  }
  EXPECT_GT(passes, 30);
  EXPECT_LT(passes, 270);
}

}  // namespace
}  // namespace hindsight::testing
