#include <gmock/gmock.h>

#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

class Run : public ::testing::Test {
 protected:
  Ran run(const std::string& plugin, const Words& arguments) {
    return box_.run(Words{"run", test_plugin(plugin), "--seed", "1"} + arguments);
  }

  Sandbox box_;
};

TEST_F(Run, APassSaysWhatWasCoveredAndLeavesNothingBehind) {
  const Ran ran = run("sound", {"sound/slow-set", "--rounds", "40"});
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.out,
              AllOf(StartsWith("PASS  sound/slow-set  (swarm, seed 1, "),
                    HasSubstr("rounds      40 "), HasSubstr("overlapped"), Not(HasSubstr("\x1B"))));
  EXPECT_EQ(ran.err, "");
  EXPECT_FALSE(box_.exists("hindsight-out"));
}

TEST_F(Run, EveryWorkloadPassesEverySoundStructure) {
  for (const char* workload : {"swarm", "uniform", "hot-key", "zipf", "read-heavy", "churn",
                               "ascending", "grow-drain", "soak"}) {
    const Ran ran = run("sound", {"sound/*", "--workload", workload, "--scheduler", "native",
                                  "--rounds", "10", "--ops", "40", "--json"});
    EXPECT_EQ(ran.status, 0) << workload << ran.out << ran.err;
    EXPECT_EQ(ran.json_lines().size(), 5U);
  }
}

TEST_F(Run, TheOptionalPartsOfAnAdapterAreAllUsed) {
  // That workload has no deep rounds, so each round builds an instance.
  const Ran ran = run("sound", {"sound/every-option", "--rounds", "30", "--threads", "8", "--keys",
                                "50", "--set", "capacity=10", "--workload", "uniform", "--json"});
  EXPECT_EQ(ran.status, 0) << ran.out;
  EXPECT_THAT(ran.err, AllOf(HasSubstr("allows only 3 threads"), HasSubstr("allows only 5 keys")));
  const auto counters = ran.json()["counters"];
  EXPECT_EQ(counters["capacity"], 300);
  EXPECT_EQ(counters["validations"], 30);
  EXPECT_EQ(counters["never"], 0);
  EXPECT_GT(counters["maintenance steps"], 0);
}

TEST_F(Run, BadSettingsAreErrorsAndNotFindings) {
  const std::pair<std::string, std::string> cases[] = {
      {"capcity=4", "did you mean 'capacity'?"},
      {"capacity=1", "from 2 to 64"},
      {"capacity=4x", "whole number"},
      {"mode=fancy", "the only mode is plain"},
  };
  for (const auto& [setting, message] : cases) {
    const Ran ran = run("sound", {"sound/every-option", "--set", setting});
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr(message));
  }
  EXPECT_EQ(run("sound", {"sound/*", "--set", "capacity=8", "--rounds", "30"}).status, 0);
  EXPECT_EQ(run("sound", {"sound/slow-set", "--set", "capacity=8"}).status, 2);
}

TEST_F(Run, AStructureThatCouldShowNothingIsRefused) {
  const Ran ran = run("sound", {"vacuous/*"});
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, AllOf(HasSubstr("returns a result"), HasSubstr("would stay empty")));
}

struct Fault {
  std::string structure;
  std::string kind;
  std::string message;
  bool leaves_pending = true;
};

TEST_F(Run, EachFaultIsAFindingWithItsHistoryAndTheNextStructureStillRuns) {
  const Fault faults[] = {
      {"segfault", "crash", "SIGSEGV"},
      {"abort", "crash", "SIGABRT"},
      {"exit", "crash", "called exit(0)"},
      {"exit-at-once", "crash", "with status 0"},
      {"throw", "exception", "std::runtime_error: no such bucket"},
      {"throw-number", "exception", "threw int"},
      {"spin", "hang", "kept running"},
      {"block", "hang", "asleep"},
      {"constructor", "exception", "being built", false},
      {"destructor", "crash", "being destroyed", false},
      {"invalid", "invariant", "keysets are not disjoint", false},
      {"validate-throws", "invariant", "no such bucket", false},
      {"forgetful", "violation", "but had to return", false},
  };
  Words arguments{"--json", "--time", "60s", "--hang-timeout", "300ms", "--scheduler", "native"};
  arguments = arguments + Words{"--shrink-time", "0"};
  for (const Fault& fault : faults) arguments.push_back("faulty/" + fault.structure);
  // Without its instrumented twin, so that all of this is found and replayed on real threads.
  std::filesystem::copy_file(test_plugin("faulty"), box_.path("plain.so"));
  const Ran ran = box_.run(Words{"run", "plain.so", "--seed", "1"} + arguments);
  EXPECT_EQ(ran.status, 1);
  const auto results = ran.json_lines();
  ASSERT_EQ(results.size(), std::size(faults));
  for (std::size_t i = 0; i < results.size(); ++i) {
    SCOPED_TRACE(results[i].dump());
    EXPECT_EQ(results[i]["verdict"], "fail");
    EXPECT_EQ(results[i]["failure"]["kind"], faults[i].kind);
    EXPECT_THAT(results[i]["message"].get<std::string>(), HasSubstr(faults[i].message));
    const std::string file = results[i]["failure"]["file"];
    EXPECT_EQ(box_.read(file).find(R"("return":null)") != std::string::npos,
              faults[i].leaves_pending);
    EXPECT_EQ(box_.run({"check", file}).status, faults[i].kind == "violation" ? 1 : 0);
    EXPECT_EQ(box_.run({"replay", file, "--json", "--shrink-time", "0"}).json()["failure"]["kind"],
              faults[i].kind);
  }
}

TEST_F(Run, ABugThatNeedsOneThreadIsShownWithOne) {
  const Ran ran = run("faulty", {"faulty/forgetful", "--time", "60s"});
  EXPECT_THAT(ran.out, HasSubstr("set-up     insert("));
  EXPECT_THAT(ran.out, Not(HasSubstr("thread 1")));
}

TEST_F(Run, AWorkerKilledFromOutsideAccusesNoOne) {
  const Ran ran = run("faulty", {"faulty/killed", "--json"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_EQ(ran.json()["verdict"], "unknown");
}

TEST_F(Run, WhatAStructurePrintsSpoilsNoOutput) {
  const Ran chatty = run("faulty", {"faulty/chatty", "--rounds", "100", "--json"});
  EXPECT_EQ(chatty.json()["verdict"], "pass");
  EXPECT_THAT(chatty.err, HasSubstr("faulty/chatty printed"));
  EXPECT_THAT(run("faulty", {"faulty/abort"}).out, HasSubstr("last words \\u001b[2J"));
}

TEST_F(Run, AnOddNameReachesNeitherTheTerminalNorAnotherFolder) {
  EXPECT_THAT(run("faulty", {"*odd*"}).out,
              AllOf(Not(HasSubstr("\x1B")), HasSubstr("hindsight-out/odd-31m-name-")));
}

TEST_F(Run, OnlySoakFindsABugThatNeedsAnOldInstance) {
  const Words sizes{"faulty/wears-out", "--rounds", "400", "--ops", "20", "--keys", "40", "--json"};
  EXPECT_EQ(run("faulty", {"faulty/wears-out", "--rounds", "60"}).status, 0);
  const Ran soak = run("faulty", sizes + Words{"--workload", "soak", "--shrink-time", "0"});
  ASSERT_EQ(soak.status, 1);
  const std::string file = soak.json()["failure"]["file"];
  EXPECT_THAT(box_.read(file), HasSubstr(R"("initial":[)"));
  EXPECT_EQ(box_.run({"check", file}).status, 1);
  EXPECT_EQ(box_.run({"replay", file, "--rounds", "500", "--shrink-time", "0"}).status, 1);
}

TEST_F(Run, TheInstanceOfALongRoundMayTakeLongerToDestroy) {
  const Ran ran =
      run("sound", {"lingerer", "--threads", "1", "--ops", "2000000", "--time", "100ms",
                    "--hang-timeout", "1s", "--scheduler", "native", "--shrink-time", "0"});
  EXPECT_THAT(ran.status, ::testing::AnyOf(0, 3)) << ran.out;
}

TEST_F(Run, ASoakReplacesAnInstanceThatKeepsGrowing) {
  const Words soak{"--workload", "soak", "--scheduler", "native", "--threads", "1",
                   "--ops",      "10",   "--rounds",    "150",    "--json"};
  const auto grown = run("sound", Words{"hoarder"} + soak).json();
  EXPECT_EQ(grown["verdict"], "pass") << grown;
  EXPECT_THAT(grown.dump(), HasSubstr("a new instance"));
  EXPECT_EQ(notes_of_trouble(run("sound", Words{"sound/slow-set"} + soak).json()), Words{});
}

TEST_F(Run, TheSavedHistoryIsTheLastRound) {
  const Ran ran =
      run("sound", {"sound/blind-map", "--rounds", "20", "--threads", "3", "--ops", "7",
                    "--workload", "grow-drain", "--keys", "4", "--save-history", "a/h"});
  EXPECT_EQ(ran.status, 0);
  const auto checked = box_.run({"check", "a/h", "--json"}).json();
  EXPECT_EQ(checked["verdict"], "linearizable");
  EXPECT_EQ(checked["operations"], 3 * 7 + 4);
  EXPECT_EQ(run("sound", {"sound/*", "--save-history", "h"}).status, 2);
}

TEST_F(Run, ARoundThatOutlastsTheBudgetIsCutShort) {
  const auto result = run("sound", {"sound/slow-set", "--threads", "2", "--ops", "2000000",
                                    "--time", "500ms", "--scheduler", "native", "--json"})
                          .json();
  EXPECT_EQ(result["rounds"], 1);
  EXPECT_LT(result["operations"], 4'000'000);
}

TEST_F(Run, BadUsageExitsTwoAndSaysWhy) {
  box_.write("a-file", "");
  const std::pair<Words, std::string> cases[] = {
      {{"run"}, "name a structure"},
      {{"rnu"}, "did you mean 'run'?"},
      {{"run", "baseline/locked-sett"}, "did you mean 'baseline/locked-set'?"},
      {{"run", "baselin/*"}, "did you mean 'baseline/*'?"},
      {{"run", "a-file"}, "a plug-in ends in"},
      {{"run", "*", "--thraeds", "2"}, "did you mean '--threads'?"},
      {{"run", "*", "-ltbb"}, "go after '--'"},
      {{"run", "*", "--workload", "zpif"}, "did you mean 'zipf'?"},
      {{"run", "*", "--scheduler", "nativ"}, "did you mean 'native'?"},
      {{"run", "*", "--threads", "1025"}, "limit of 1,024"},
      {{"run", "*", "--threads", "0"}, "--threads must be"},
      {{"run", "*", "--threads", "-1"}, "--threads must be"},
      {{"run", "*", "--threads", "1000", "--ops", "100000"}, "limit of 10,000,000"},
      {{"run", "*", "--time", "soon"}, "--time must be a time"},
      {{"run", "*", "--seed"}, "seed"},
      {{"run", "*", "--out", "--json"}, "out"},
      {{"run", "*", "--time", "1", "--time", "2"}, "twice"},
      {{"run", "*", "--set", "capacity"}, "NAME=VALUE"},
      {{"run", "*", "--out", "a-file/out"}, "cannot write to a-file/out"},
      {{"run", "baseline/locked-set", "--save-history", "a-file/h"}, "cannot write to a-file/h"},
      {{"check"}, "name a history"},
      {{"check", "a-file", "--model", "mpa"}, "did you mean 'map'?"},
  };
  for (const auto& [arguments, message] : cases) {
    const Ran ran = box_.run(arguments);
    EXPECT_EQ(ran.status, 2) << message;
    EXPECT_EQ(ran.out, "");
    EXPECT_THAT(ran.err, HasSubstr(message));
  }
}

TEST_F(Run, AllTargetsAreTriedAndAnErrorOutranksAFailure) {
  const Ran ran = run("faulty", {"nonesuch", "faulty/forgetful", "--json"});
  EXPECT_EQ(ran.status, 2);
  const auto results = ran.json_lines();
  ASSERT_EQ(results.size(), 2U);
  EXPECT_EQ(results[0]["verdict"], "error");
  EXPECT_EQ(results[1]["verdict"], "fail");
}

TEST_F(Run, EveryCommandHasHelpWithAnExample) {
  for (const std::string command : {"run", "check", "replay", "report", "list"}) {
    const Ran ran = box_.run({command, "--help"});
    EXPECT_EQ(ran.status, 0);
    EXPECT_THAT(ran.out, HasSubstr("Examples:\n  hindsight " + command));
    for (const std::string& line : lines_of(ran.out)) EXPECT_LE(line.size(), 100U) << line;
  }
}

TEST_F(Run, ListShowsMutantsButAGlobLeavesThemOut) {
  EXPECT_THAT(box_.run({"list"}).out, AllOf(HasSubstr("mutant/baseline-check-then-act"),
                                            HasSubstr("grow-drain"), HasSubstr("versioned-map")));
  EXPECT_THAT(box_.run({"list", "*"}).out,
              AllOf(HasSubstr("baseline/locked-map"), Not(HasSubstr("mutant/"))));
  EXPECT_EQ(box_.run({"list", test_plugin("sound"), "*slow*", "--json"}).out,
            R"({"structure":"sound/slow-set","model":"set","description":"Sleeps in each insert"})"
            "\n");
}

}  // namespace
}  // namespace hindsight::testing
