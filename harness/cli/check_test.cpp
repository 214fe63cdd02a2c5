#include <gmock/gmock.h>

#include "checkers/formats/writer.hpp"
#include "checkers/testing/random_history.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Check : public ::testing::Test {
 protected:
  Check() {
    const std::string put =
        R"({"thread":0,"op":"put","key":"\u001b","value":7,"call":1,"return":2})"
        "\n";
    box_.write("good.jsonl",
               put + R"({"thread":1,"op":"get","key":"\u001b","result":7,"call":3,"return":4})");
    box_.write("bad.jsonl",
               put + R"({"thread":1,"op":"get","key":"\u001b","result":8,"call":3,"return":4})");
    box_.write("cut.jsonl", put + R"({"thread":1,"op":"get","k)");
  }

  Sandbox box_;
};

TEST_F(Check, EachFileGetsAResultAndTheWorstDecidesTheStatus) {
  EXPECT_EQ(box_.run({"check", "good.jsonl"}).status, 0);
  EXPECT_EQ(box_.run({"check", "bad.jsonl", "good.jsonl"}).status, 1);
  const Ran ran =
      box_.run({"check", "cut.jsonl", "gone.jsonl", ".", "bad.jsonl", "good.jsonl", "--json"});
  EXPECT_EQ(ran.status, 2);
  Words verdicts;
  for (const auto& result : ran.json_lines()) verdicts.push_back(result["verdict"]);
  EXPECT_EQ(verdicts, (Words{"error", "error", "error", "violation", "linearizable"}));
  EXPECT_THAT(ran.err, AllOf(HasSubstr("cut.jsonl:2: the last line was cut off"),
                             HasSubstr("gone.jsonl: cannot open it")));
}

TEST_F(Check, TheJsonHasTheDocumentedFields) {
  const auto result = box_.run({"check", "bad.jsonl", "--json"}).json();
  EXPECT_EQ(result["file"], "bad.jsonl");
  EXPECT_EQ(result["model"], "map");
  EXPECT_EQ(result["operations"], 2);
  EXPECT_TRUE(result["seconds"]["read"].is_number());
  EXPECT_TRUE(result["seconds"]["check"].is_number());
}

TEST_F(Check, AViolationPointsAtItsLineAndKeysStayText) {
  EXPECT_THAT(box_.run({"check", "bad.jsonl"}).out,
              AllOf(HasSubstr(R"(get("\u001b") -> 8   <<   line 2)"), Not(HasSubstr("\x1B"))));
}

TEST_F(Check, AViolationComesWithAWitnessThatFailsToo) {
  const auto result = box_.run({"check", "bad.jsonl", "--witness", "w.jsonl", "--json"}).json();
  EXPECT_THAT(result["message"].get<std::string>(), HasSubstr("returned 8, but had to return 7"));
  EXPECT_EQ(result["witness"].dump(), R"({"file":"w.jsonl","impossible":2,"lines":[1,2]})");
  EXPECT_EQ(box_.run({"check", "w.jsonl"}).status, 1);
  EXPECT_EQ(box_.run({"check", "good.jsonl", "--witness", "none.jsonl"}).status, 0);
  EXPECT_FALSE(box_.exists("none.jsonl"));
  for (const Words& refused :
       {Words{"./bad.jsonl"}, Words{"good.jsonl/w.jsonl"}, Words{"w.jsonl", "good.jsonl"}}) {
    const Ran ran = box_.run(Words{"check", "bad.jsonl", "--witness"} + refused);
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr("--witness"));
  }
}

TEST_F(Check, ExplainListsALegalOrder) {
  box_.write("h.log", "0 :invoke :read nil\n1 :invoke :write 4\n0 :ok :read 4\n");
  EXPECT_THAT(box_.run({"check", "h.log", "--explain"}).out,
              HasSubstr("  1  thread 1   write(4) never returned   line 2\n"
                        "  2  thread 0   read() -> 4   line 1\n"));
  EXPECT_EQ(box_.run({"check", "h.log", "--explain", "--json"}).json()["order"].dump(), "[2,1]");
}

TEST_F(Check, SaysWhichCheckerRanAndRefusesOneThatDoesNotApply) {
  EXPECT_EQ(box_.run({"check", "good.jsonl", "--json"}).json()["checkers"].dump(),
            R"(["search-recency"])");
  EXPECT_THAT(box_.run({"check", "good.jsonl", "--checker", "wing-gong"}).out,
              HasSubstr("wing-gong"));
  const Ran ran = box_.run({"check", "good.jsonl", "--checker", "set-sweep"});
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("good.jsonl: the set-sweep checker does not apply to put("));
}

TEST_F(Check, ReadsStandardInput) {
  EXPECT_EQ(
      box_.run_program({"sh", "-c", R"(cat bad.jsonl | "$0" check -)", HINDSIGHT_PROGRAM}).status,
      1);
}

TEST_F(Check, PastALimitTheVerdictIsUnknown) {
  box_.write("long.jsonl", history_text(random_history({.operations = 50'000}, 1)));
  const std::pair<Words, std::string> limits[] = {{{"--timeout", "1ns"}, "time limit"},
                                                  {{"--max-memory", "1M"}, "memory limit"}};
  for (const auto& [limit, name] : limits) {
    const Ran ran = box_.run(Words{"check", "long.jsonl"} + limit);
    EXPECT_EQ(ran.status, 3);
    EXPECT_THAT(ran.out, HasSubstr(name));
  }
  EXPECT_EQ(box_.run({"check", "long.jsonl", "bad.jsonl", "--max-memory", "1M"}).status, 1);
  EXPECT_EQ(box_.run({"check", "long.jsonl"}).status, 0);
}

}  // namespace
}  // namespace hindsight::testing
