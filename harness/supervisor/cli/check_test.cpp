#include <gmock/gmock.h>

#include "checkers/base/text.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/testing/jepsen_text.hpp"
#include "checkers/testing/random_history.hpp"
#include "harness/supervisor/findings/round_file.hpp"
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
  box_.write("idle.log", "0 :invoke :read nil\n1 :invoke :write 4\n0 :ok :read nil\n");
  EXPECT_THAT(box_.run({"check", "idle.log", "--explain"}).out,
              HasSubstr("This order leaves out 1 call that never returned."));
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

TEST_F(Check, SuggestsAnInitialValueOnlyWhereItCouldHelp) {
  box_.write("read.log", "7 :invoke :read nil\n7 :ok :read 5\n8 :invoke :write 5\n8 :ok :write 5");
  box_.write("cas.log", "7 :invoke :cas [1 [-1 6]]\n7 :ok :cas [1 [-1 6]]");
  for (const char* command : {"check", "report"}) {
    EXPECT_THAT(box_.run({command, "read.log"}).out, HasSubstr("--initial 5 if the register"));
    EXPECT_EQ(box_.run({command, "read.log", "--initial", "5"}).status, 0);
    EXPECT_THAT(box_.run({command, "cas.log"}).out, HasSubstr("--initial -1 if each key"));
    EXPECT_EQ(box_.run({command, "cas.log", "--initial", "-1"}).status, 0);
    EXPECT_THAT(box_.run({command, "bad.jsonl"}).out, Not(HasSubstr("--initial")));
  }
}

TEST_F(Check, ARegisterThatPassesOnlyFromZeroIsUnknownUntilItsStartIsGiven) {
  const std::string read = R"({"thread":0,"op":"read","result":0,"call":1,"return":2})";
  for (const std::string& text : {in_turn({"read nil => 0", "cas [0 6]", "read nil => 6"}),
                                  in_turn({"cas [1 [0 6]]", "cas [2 [0 7]]"}), read}) {
    box_.write("zero", text);
    const Ran ran = box_.run({"check", "zero", "--json"});
    EXPECT_EQ(ran.status, 3);
    EXPECT_THAT(ran.out, HasSubstr("Give --initial 0, or --initial nil"));
    EXPECT_EQ(box_.run({"check", "zero", "--initial", "0"}).status, 0);
    EXPECT_EQ(box_.run({"check", "zero", "--initial", "nil", "--witness", "w.jsonl"}).status, 1);
    EXPECT_EQ(box_.run({"check", "w.jsonl"}).status, 1);
  }
  box_.write("stale.log", in_turn({"read nil => 0", "write 6", "read nil => 0"}));
  const Ran stale = box_.run({"check", "stale.log"});
  EXPECT_EQ(stale.status, 1);
  EXPECT_THAT(stale.out, HasSubstr("fails from a start of 0 too"));
  box_.write("map.jsonl", R"({"thread":0,"op":"get","key":1,"result":0,"call":1,"return":2})");
  EXPECT_EQ(box_.run({"check", "map.jsonl"}).status, 1);
}

TEST_F(Check, AHistoryThatChecksNothingIsUnknown) {
  box_.write("empty.edn", "[]");
  box_.write("failed.log", in_turn({":fail write [1 8]", ":info read [1 nil]"}));
  box_.write("unread.log", in_turn({"write 8", ":info read nil"}));
  for (const char* file : {"empty.edn", "failed.log", "unread.log"}) {
    const Ran plain = box_.run({"check", file, "--json"});
    EXPECT_EQ(plain.status, 3);
    EXPECT_THAT(plain.json()["message"].dump(), HasSubstr("nothing was checked"));
    EXPECT_EQ(box_.run({"check", file, "--strict", "--json"}).json()["verdict"], "unknown");
    EXPECT_THAT(box_.run({"report", file}).out, HasSubstr("Nothing was checked"));
    EXPECT_EQ(box_.run({"report", file, "--html", "page.html"}).status, 3);
    EXPECT_THAT(box_.read("page.html"), HasSubstr("Nothing was checked"));
  }
  const Ran checked = box_.run({"check", "good.jsonl", "--strict", "--json"});
  EXPECT_EQ(checked.status, 0);
  EXPECT_FALSE(checked.json().contains("notes"));
}

TEST_F(Check, ARegisterThatIsOnlyWrittenGetsANoteAndIsUnknownIfStrict) {
  box_.write("blind.log", in_turn({"write 8"}));
  const Ran plain = box_.run({"check", "blind.log"});
  EXPECT_EQ(plain.status, 0);
  EXPECT_THAT(plain.out, HasSubstr("Note: Nothing was checked"));
  EXPECT_EQ(box_.run({"check", "blind.log", "--strict"}).status, 3);
}

TEST_F(Check, APassThatDependsOnWhatAFailedDrainDidIsUnknown) {
  box_.write("h.log", in_turn({"enqueue 1", ":fail drain nil => [1]", "drain nil => [1]"}));
  const Ran ran = box_.run({"check", "h.log"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.out, HasSubstr("The drain on line 3"));
}

TEST_F(Check, CountsFailedCallsAndNamesOneThatExplainsAViolation) {
  box_.write("h.log",
             in_turn({":fail read nil", ":fail write 3", ":info read nil", "read nil => 3"}));
  EXPECT_THAT(box_.run({"check", "h.log"}).out, AllOf(HasSubstr("2 :fail calls dropped"),
                                                      HasSubstr("write(3) on line 3 says :fail")));
  const auto result = box_.run({"check", "h.log", "--json"}).json();
  EXPECT_EQ(result["verdict"], "violation");
  EXPECT_EQ(result["dropped"], 2);
  EXPECT_EQ(result["explained_by"].dump(), R"({"line":3,"whole_history":true})");
}

TEST_F(Check, ASavedRoundThatLostItsLastLinesNeverPasses) {
  for (const std::string name : {"failure", "traced-failure", "pass", "plugin-crash", "race"}) {
    const std::string sample = source_file("harness/testing/samples/" + name + "-v1.jsonl");
    EXPECT_THAT(box_.run({"report", sample}).out, Not(HasSubstr("The file ")));
    std::string text = read_file(sample).value();
    while (text.find('\n') + 1 < text.size()) {
      text.erase(text.rfind('\n', text.size() - 2) + 1);
      box_.write("short.jsonl", text);
      for (const char* command : {"check", "report"}) {
        const Ran ran = box_.run({command, "short.jsonl"});
        EXPECT_THAT(ran.status, ::testing::AnyOf(1, 3)) << text;
        EXPECT_THAT(ran.out, ::testing::ContainsRegex("The file (has only|ends before)")) << text;
      }
    }
  }
  EXPECT_THAT(box_.run({"replay", "short.jsonl", "--rounds", "1", "--shrink-time", "0"}).err,
              HasSubstr("replaying the scenario in its header"));
}

TEST_F(Check, ACrashOnRealThreadsIsSavedWithItsLength) {
  SavedRound round{.history = random_history({.operations = 3}, 1),
                   .origin = RoundOrigin{.structure = "mine"},
                   .failure = Failure{FailureKind::crash}};
  std::string text = round_text(round);
  box_.write("whole.jsonl", text);
  EXPECT_EQ(box_.run({"check", "whole.jsonl"}).status, 0);
  EXPECT_EQ(box_.run({"check", "whole.jsonl", "--strict"}).status, 3);
  EXPECT_THAT(box_.run({"check", "whole.jsonl", "--initial", "0"}).err, HasSubstr("--initial"));
  box_.write("short.jsonl", text.erase(text.rfind('\n', text.size() - 2) + 1));
  EXPECT_THAT(box_.run({"check", "short.jsonl"}).out, HasSubstr("only 2 of the 3 operations"));
  EXPECT_THAT(box_.run({"replay", "short.jsonl"}).err, HasSubstr("scenario is not whole"));
}

TEST_F(Check, UnderAnAddressSpaceCapAHugeHeaderIsUnknownAndTheNextFileIsChecked) {
  box_.write("huge.jsonl",
             R"({"hindsight":1,"sources":[)" + joined(Words(2'000'000, "[[]]"), ",") + "]}");
  const Ran ran = box_.run_program(
      {"sh", "-c", R"(ulimit -v 200000 && exec "$0" check huge.jsonl bad.jsonl --json)",
       HINDSIGHT_PROGRAM});
  if (ran.err.find("Sanitizer") != std::string::npos) GTEST_SKIP() << "a sanitizer needs the room";
  EXPECT_EQ(ran.status, 1);
  EXPECT_THAT(ran.json_lines().at(0)["message"].get<std::string>(), HasSubstr("the system gives"));
}

}  // namespace
}  // namespace hindsight::testing
