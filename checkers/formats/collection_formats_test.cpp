#include <gmock/gmock.h>

#include "checkers/base/text.hpp"
#include "checkers/check/checker.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/testing/jepsen_text.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

/// The model and the verdict, or else the error.
std::string outcome_of_collection(const std::string& text) {
  try {
    const HistoryFile file = read_text(text);
    EXPECT_THAT(file.warnings, ::testing::IsEmpty());
    const bool passes = Checker().check(file.history).verdict == Verdict::linearizable;
    return std::string(file.history.model->name) + (passes ? " passes" : " fails");
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(CollectionFormats, CallsAndReturns) {
  const std::string pushes =
      "# A title\r\n# @object atomic-stack \r\n[1] call push(a)\r\n[1] return\r\n  [2] call push "
      "b\r\n[2] return\r\n";
  EXPECT_EQ(outcome_of_collection(pushes + "[1] call pop()\n[1] return b"), "stack passes");
  EXPECT_EQ(outcome_of_collection(pushes + "[1] call pop\n[1] return a"), "stack fails");
  EXPECT_EQ(outcome_of_collection(pushes + "[3] call pop\n[1] call pop(a)\n[1] return"),
            "stack passes");
  EXPECT_EQ(outcome_of_collection(pushes + "[1] call pop\n[1] return"), "stack fails");
  EXPECT_EQ(outcome_of_collection("# @object atomic-queue\n[1] call remove\n[1] return empty"),
            "queue passes");
  EXPECT_THAT(outcome_of_collection(pushes + "[7] return"),
              ::testing::HasSubstr(":7: [7] returns, but has no open call"));
  EXPECT_THAT(outcome_of_collection(pushes + "[7] call push(1"),
              ::testing::HasSubstr(":7: the brackets"));
  EXPECT_THAT(outcome_of_collection("[1] call push(1)\n"), ::testing::HasSubstr("give --model"));
}

TEST(CollectionFormats, AWordForEmptyIsAValueOnlyIfItWasAdded) {
  const std::string stack = "# @object atomic-stack\n";
  for (const std::string word : {"Empty", "EMPTY", "null"}) {
    const std::string pop = "[1] call pop\n[1] return " + word;
    EXPECT_EQ(outcome_of_collection(stack + pop), "stack passes");
    EXPECT_EQ(outcome_of_collection(joined({stack, "[2] call push(1)\n[2] return", pop}, "\n")),
              "stack fails");
    EXPECT_EQ(
        outcome_of_collection(joined({stack, "[2] call push " + word, "[2] return", pop}, "\n")),
        "stack passes");
    EXPECT_EQ(outcome_of_collection("# queue\ndeq " + word + " 1 2"), "queue passes");
  }
  EXPECT_EQ(outcome_of_collection("# set\ncontains_False 7 2 3"), "set passes");
}

TEST(CollectionFormats, IntervalsEndBeforeTheirSecondTime) {
  EXPECT_EQ(outcome_of_collection("# queue\nenq 7 0 5\nenq 8 5 6\ndeq 8 6 7\n"), "queue fails");
  EXPECT_EQ(outcome_of_collection("# queue\nenq 7 0 6\nenq 8 5 6\ndeq 8 6 7\n"), "queue passes");
  EXPECT_EQ(
      outcome_of_collection("# priorityqueue\npoll -1 0 1\ninsert 7 1 2\ninsert 8 2 3\npeek 8 3 4"),
      "max-priority-queue passes");
  EXPECT_EQ(outcome_of_collection("# set\ninsert 7 1 2\ncontains_false 7 2 3"), "set fails");
  EXPECT_THAT(outcome_of_collection("# stack\npush 7 1"),
              ::testing::HasSubstr(":2: expected an operation"));
}

TEST(CollectionFormats, JepsensQueueEvents) {
  const auto call = [](const std::string& f, const std::string& given, const std::string& type,
                       const std::string& got) {
    return "{:process 0 :type :invoke :f :" + f + " :value " + given +
           "}\n{:process 0 :type :" + type + " :f :" + f + " :value " + got + "}\n";
  };
  const std::string two = call("enqueue", "1", "ok", "1") + call("enqueue", "2", "ok", "2");
  EXPECT_EQ(outcome_of_collection(two + call("dequeue", "nil", "ok", "1")), "queue passes");
  EXPECT_EQ(outcome_of_collection(two + call("dequeue", "nil", "ok", "2")), "queue fails");
  EXPECT_EQ(outcome_of_collection(two + call("dequeue", "nil", "fail", ":exhausted")),
            "queue passes");
  EXPECT_EQ(outcome_of_collection(two + call("dequeue", "nil", "info", "nil") +
                                  call("dequeue", "nil", "ok", "2")),
            "queue passes");
  EXPECT_EQ(outcome_of_collection(two + call("drain", "nil", "ok", "[1 2]")), "queue passes");
  EXPECT_EQ(outcome_of_collection(two + call("drain", "nil", "ok", "[1]")), "queue fails");
  EXPECT_EQ(outcome_of_collection(two + call("drain", "nil", "info", "nil") +
                                  call("drain", "nil", "ok", "[]")),
            "queue passes");
}

TEST(CollectionFormats, ADrainThatIsNotOkTookOnlyWhatItMayHave) {
  const std::string two = in_turn({"enqueue 1", "enqueue 2"});
  const std::pair<std::vector<std::string>, const char*> cases[] = {
      {{":fail drain nil", "drain nil => []"}, "violation"},
      {{":fail drain nil", "drain nil => [1 2]"}, "linearizable"},
      {{":fail drain nil => [:unavailable \"down\"]", "drain nil => [1 2]"}, "linearizable"},
      {{":fail drain nil => lost (again", "drain nil => [1 2]"}, "linearizable"},
      {{":fail drain nil => [1]", "drain nil => [2]"}, "linearizable"},
      {{":fail drain nil => [1]", "drain nil => []"}, "violation"},
      {{":info drain nil => [1]", "drain nil => [2]"}, "linearizable"},
      {{":info drain nil => [1]", "drain nil => []"}, "linearizable"},
      {{":info drain nil => [2]", "dequeue nil => 1"}, "violation"},
  };
  for (const auto& [calls, outcome] : cases) {
    EXPECT_EQ(outcome_of(two + in_turn(calls)), outcome) << in_turn(calls);
    EXPECT_EQ(read_text(two + in_turn(calls)).doubt, "") << in_turn(calls);
  }
  for (const char* drain : {":fail drain nil => [1]", ":info drain nil => [9]"}) {
    const std::string log = two + in_turn({drain, "drain nil => [1 2]"});
    EXPECT_EQ(outcome_of(log), "linearizable");
    EXPECT_THAT(read_text(log).doubt, ::testing::HasSubstr("the drain on line 5 is not :ok"));
  }
}

TEST(CollectionFormats, JsonLinesMustSayWhichCollection) {
  const std::string push =
      R"({"thread":1,"op":"push","value":7,"result":false,"call":2,"return":3})";
  EXPECT_THAT(outcome_of_collection(push), ::testing::HasSubstr("give --model queue, stack or"));
  EXPECT_EQ(outcome_of_collection(R"({"model":"queue"})" + push), "queue fails");
  EXPECT_EQ(outcome_of_collection(R"({"model":"queue","initial":[3]})" + push), "queue passes");
  EXPECT_EQ(outcome_of_collection(R"({"model":"queue","capacity":2,"initial":[3]})" + push),
            "queue fails");
  EXPECT_EQ(outcome_of_collection(R"({"model":"queue","capacity":1})" + push), "queue fails");
  EXPECT_EQ(outcome_of_collection(R"({"model":"queue","capacity":1,"initial":[3]})" + push),
            "queue passes");
  EXPECT_THAT(outcome_of_collection(R"({"model":"queue","promises":{"emtpy":"weak"}})" + push),
              ::testing::HasSubstr("did you mean 'empty'?"));
}

TEST(CollectionFormats, AnObjectsHistoryIsWrittenAsItWasRead) {
  const std::string text =
      R"({"hindsight":2,"model":"object","operations":{"move":{"arguments":["key","key","amount"],"result":"boolean"}}})"
      "\n"
      R"({"thread":0,"op":"move","key":2,"key2":3,"amount":1,"result":true,"call":1,"return":2})"
      "\n";
  const History history = read_text(text).history;
  EXPECT_EQ(describe(history, history.operations.at(0)), "move(2, 3, 1) -> true");
  EXPECT_EQ(history_text(history), text);
}

}  // namespace
}  // namespace hindsight::testing
