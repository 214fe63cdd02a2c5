// Deep rounds, through the real program. Budgets are in rounds, so a seed decides each result.
#include <gmock/gmock.h>

#include <regex>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

class DeepRounds : public ::testing::Test {
 protected:
  Ran run(const std::string& structure, const std::string& rounds, const Words& more = {}) {
    return box_.run(Words{"run", test_plugin("deep"), structure, "--scheduler", "random", "--seed",
                          "1", "--jobs", "1", "--rounds", rounds, "--shrink-time", "0"} +
                    more);
  }

  void expect_exact_replay(nlohmann::json result, const char* kind) {
    ASSERT_EQ(result["failure"]["kind"], kind) << result;
    nlohmann::json again =
        box_.run({"replay", result["failure"]["file"], "--shrink-time", "0", "--json"}).json();
    EXPECT_EQ(again["failure"]["kind"], kind);
    EXPECT_EQ(again["rounds"], 1);
    EXPECT_THAT(result.dump() + again.dump(), Not(ContainsRegex("no longer follows|not repeat")));
  }

  Sandbox box_;
};

TEST_F(DeepRounds, FindAFaultAtThe300thKeyThatReplaysExactlyAndHasAShortReport) {
  nlohmann::json result = run("late-move", "500000", {"--json"}).json();
  expect_exact_replay(result, "violation");
  EXPECT_GE(result["failure"]["operations"], 300);
  EXPECT_THAT(box_.run({"report", result["failure"]["file"]}).out,
              ContainsRegex("set-up +[0-9,]+ calls \\(insert "));
}

TEST_F(DeepRounds, ALongConstructorAndNoSetUpLeaveTheRoundUnderControl) {
  const nlohmann::json result = run("long-constructor", "2000", {"--json"}).json();
  expect_exact_replay(result, "violation");
  EXPECT_THAT(result.dump(), Not(HasSubstr("checkpoint")));
  EXPECT_THAT(box_.read(result["failure"]["file"]), ContainsRegex(R"("turns":\[\[.,"b?\()"));
}

TEST_F(DeepRounds, AreCreditedToConflictsAndASeedRepeatsADefaultRun) {
  const auto heading = [&] {
    const std::string report =
        box_.run({"run", test_plugin("deep"), "late-move", "--seed", "3", "--jobs", "1", "--time",
                  "5m", "--shrink-time", "0", "--machine", "sequential"})
            .out;
    std::smatch found;
    std::regex_search(report, found, std::regex(R"(\(\w+, seed 3, round [0-9,]+)"));
    return found.str();
  };
  const std::string first = heading();
  EXPECT_THAT(first, HasSubstr("(conflicts, "));
  EXPECT_EQ(heading(), first);
}

TEST_F(DeepRounds, HandOutABlockWhoseAddressAPausedThreadHolds) {
  box_.write("s.json", R"({"setup":[["push",100]],"threads":[[["pop"]],[["pop"],["push",101]]]})");
  const Words options{"--scenario", "s.json",     "--allow-use-after-free",
                      "--machine",  "sequential", "--json"};
  expect_exact_replay(run("paired-frees", "2000", options).json(), "violation");
  box_.environment.emplace_back("HINDSIGHT_WITHOUT=held addresses");
  EXPECT_EQ(run("paired-frees", "2000", options).status, 0);
}

TEST_F(DeepRounds, LeaveToRandomRoundsAFaultThatNeedsFourThreads) {
  const Words command{"run", test_plugin("deep"), "three-places", "--seed",        "1", "--jobs",
                      "1",   "--rounds",          "20000",        "--shrink-time", "0"};
  EXPECT_THAT(box_.run(command).out, HasSubstr("(random, seed 1, "));
}

TEST_F(DeepRounds, ALoopThatCountsItsTriesIsAHangWithNoTimeoutUnlessItIsBounded) {
  const nlohmann::json result = run("counted-spin", "1", {"--hang-timeout", "1h", "--json"}).json();
  EXPECT_EQ(result["failure"]["kind"], "hang");
  EXPECT_THAT(result["message"], HasSubstr("the same steps kept recurring"));
  EXPECT_FALSE(run("counted-spin", "1", {"--set", "fixed=1", "--json"}).json().contains("failure"));
}

TEST_F(DeepRounds, ScriptsCallMaintainAndAFailureFileKeepsWhere) {
  const nlohmann::json result = run("lossy-maintenance", "500000", {"--json"}).json();
  expect_exact_replay(result, "violation");
  EXPECT_THAT(box_.read(result["failure"]["file"]), HasSubstr(R"(],"maintain",[)"));
  box_.environment.emplace_back("HINDSIGHT_WITHOUT=maintenance");
  EXPECT_EQ(run("lossy-maintenance", "5000").status, 0);
}

TEST_F(DeepRounds, AnObjectsSlowConstructorRunsOnceForManyRoundsAndASmallerOneIsAdvised) {
  const nlohmann::json result = run("roomy-counter", "5000", {"--json"}).json();
  EXPECT_EQ(result["verdict"], "pass");
  EXPECT_LT(result["counters"]["instances"], 20);
  EXPECT_THAT(result["notes"].dump(), HasSubstr("construct it smaller"));
}

TEST_F(DeepRounds, AccuseNoOneAndSayHowFarTheyWent) {
  const Ran ran = run("late-move", "8000", {"--set", "fixed=1", "--races"});
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.out, ContainsRegex("deep +[0-9,]+ rounds raced"));
  EXPECT_THAT(ran.out, Not(HasSubstr("checkpoint")));
}

TEST_F(DeepRounds, KeepToTheKeysThatTheUserFixed) {
  const Ran ran = run("late-move", "8000", {"--keys", "299"});
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.out, HasSubstr("299 keys"));
}

TEST_F(DeepRounds, AlsoRunUnderSoak) {
  EXPECT_EQ(run("late-move", "500000", {"--workload", "soak"}).status, 1);
}

TEST_F(DeepRounds, ReportAFullTableWithItsSizeUnlessItsLimitWasStated) {
  for (const char* how : {"full=throw", "full=spin"}) {
    const Words options{"--workload", "soak", "--set", how, "--hang-timeout", "300ms", "--json"};
    nlohmann::json result = run("fixed-table", "30000", options).json();
    EXPECT_EQ(result["verdict"], "fail") << result;
    EXPECT_THAT(result["notes"].dump(), ContainsRegex("after 2,049 keys.*state max_keys"));
  }
  EXPECT_EQ(run("stated-table", "3000", {"--workload", "soak", "--set", "full=throw"}).status, 0);
}

TEST_F(DeepRounds, ABackgroundThreadWakesFromALongSleepButNoGuardNotices) {
  expect_exact_replay(run("slow-sweeper", "100000", {"--json"}).json(), "use-after-free");
  EXPECT_EQ(run("slow-sweeper", "3000", {"--set", "fixed=1", "--keys", "4"}).status, 0);
}

TEST_F(DeepRounds, ASleepThatIsTooLongToCutShortIsNamed) {
  EXPECT_THAT(run("slow-sweeper", "50", {"--set", "period=60000", "--json"}).out,
              HasSubstr("a timeout of 60 s"));
}

#if defined(__x86_64__)
TEST_F(DeepRounds, AThreadCanBeSwitchedBeforeAnAtomicInAssembly) {
  for (const char* kind : {"fibers", "threads"}) {
    box_.environment.push_back(std::string("HINDSIGHT_VEHICLE=") + kind);
    expect_exact_replay(run("assembly-flag", "5000", {"--json"}).json(), "violation");
    EXPECT_EQ(run("assembly-flag", "1000", {"--set", "fixed=1"}).status, 0);
    box_.environment.pop_back();
  }
}
#endif

}  // namespace
}  // namespace hindsight::testing
