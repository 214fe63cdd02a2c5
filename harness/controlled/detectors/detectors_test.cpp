// Use after free, races and blocking, as a user meets them.
#include <gmock/gmock.h>

#include <sstream>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;

class Detecting : public ::testing::Test {
 protected:
  Ran run(const std::string& structure, const Words& options) {
    return box_.run(Words{"run", test_plugin("detectable"), structure, "--seed", "1", "--jobs", "1",
                          "--rounds", "400", "--json"} +
                    options);
  }

  nlohmann::json search(const std::string& structure, const Words& options = {}) {
    return run(structure, Words{"--scheduler", "random", "--shrink-time", "0"} + options).json();
  }

  static std::string finding(const nlohmann::json& result) {
    return result["verdict"] == "fail" ? result["failure"]["kind"] : result["verdict"];
  }

  /// "detectable.cpp:41", for the line that ends with this comment.
  static std::string line_of(const std::string& comment) {
    std::istringstream source(read_file(source_file("harness/testing/detectable.cpp")).value());
    int number = 1;
    for (std::string line; std::getline(source, line) && !line.ends_with("// " + comment);)
      ++number;
    return "detectable.cpp:" + std::to_string(number);
  }

  Sandbox box_;
};

TEST_F(Detecting, EveryKindOfUseOfEveryKindOfBlockIsReported) {
  for (const std::string how :
       {"read", "write", "atomic", "lock", "memcpy", "malloc", "realloc", "loaded"})
    EXPECT_EQ(finding(search("stale", {"--set", "how=" + how})), "use-after-free") << how;
}

TEST_F(Detecting, MemoryThatIsInUseAgainOrNextToAFreedBlockIsNoFinding) {
  EXPECT_EQ(finding(search("tidy", {"--races"})), "pass");
}

TEST_F(Detecting, AUseAfterFreeNamesTheAllocationTheFreeAndTheUse) {
  const nlohmann::json result = search("stale");
  EXPECT_THAT(result["message"],
              AllOf(HasSubstr("allocated it at " + line_of("allocation")),
                    HasSubstr("had freed at " + line_of("first free")),
                    HasSubstr("a read by thread 0 at " + line_of("stale read"))));
  const Ran replay = box_.run({"replay", result["failure"]["file"], "--shrink-time", "0"});
  EXPECT_THAT(replay.out,
              AllOf(HasSubstr("stale: use after free"), HasSubstr("The allocation by thread 0:"),
                    HasSubstr("The free by thread 0:"), HasSubstr("The read by thread 0:"),
                    ContainsRegex("free +Node#1  <==")));
}

TEST_F(Detecting, AllowingUseAfterFreeStillForbidsADoubleFree) {
  EXPECT_EQ(finding(search("stale", {"--allow-use-after-free"})), "pass");
  const nlohmann::json result = search("stale", {"--allow-use-after-free", "--set", "how=delete"});
  EXPECT_EQ(finding(result), "double-free");
  EXPECT_THAT(result["message"], AllOf(HasSubstr(line_of("second free") + " freed a block"),
                                       HasSubstr("had freed at " + line_of("first free"))));
}

TEST_F(Detecting, ACrashOnRealThreadsIsTracedToItsDoubleFree) {
  EXPECT_EQ(finding(run("stale", {"--set", "how=delete"}).json()), "double-free");
}

TEST_F(Detecting, AFailureWithReusedMemoryIsReportedAsTheUseAfterFreeBehindIt) {
  for (const char* seed : {"1", "2", "3", "4", "5", "6"}) {
    const Ran ran = box_.run({"run", test_plugin("detectable"), "stale-after-reuse", "--seed", seed,
                              "--scheduler", "random", "--rounds", "50000", "--shrink-time", "0",
                              "--jobs", "1", "--json"});
    EXPECT_EQ(finding(ran.json()), "use-after-free") << seed;
  }
  EXPECT_EQ(finding(search("stale-after-reuse", {"--allow-use-after-free"})), "crash");
}

TEST_F(Detecting, AFailureThatNeedsReusedMemorySaysSo) {
  const nlohmann::json result = search("aba");
  EXPECT_EQ(finding(result), "crash");
  EXPECT_THAT(result["notes"].dump(), HasSubstr("ABA"));
}

TEST_F(Detecting, RacesAreLookedForOnlyWhenAsked) {
  EXPECT_EQ(finding(search("statistics")), "pass");
  const nlohmann::json result = search("statistics", {"--races"});
  EXPECT_EQ(finding(result), "data-race");
  EXPECT_THAT(result["message"], HasSubstr("nothing ordered a write by thread"));
}

TEST_F(Detecting, ARaceIsSuppressedByItsFunctionOrItsFile) {
  const auto with = [&](const std::string& how, const std::string& glob) {
    return finding(search("statistics", {"--races", "--set", "how=" + how, "--suppress", glob}));
  };
  for (const char* glob : {"note_call", "Statistics::note_*", "detectable::Statistics::note_call"})
    EXPECT_EQ(with("", glob), "pass") << glob;
  EXPECT_EQ(with("library", "note_in_library"), "pass");
  for (const char* glob : {"note", "call", "Statistics::run", "other.cpp"})
    EXPECT_EQ(with("", glob), "data-race") << glob;
  EXPECT_EQ(with("both", "note_call"), "data-race");
  for (const char* glob : {"detectable.cpp", "testing/*.cpp", "*"})
    EXPECT_EQ(with("both", glob), "unknown") << glob << " leaves nothing to check";
}

TEST_F(Detecting, AReplayKeepsTheDetectorsAndTheSuppressions) {
  const nlohmann::json found =
      search("statistics", {"--races", "--set", "how=both", "--suppress", "note_call"});
  const nlohmann::json again =
      box_.run({"replay", found["failure"]["file"], "--shrink-time", "0", "--json"}).json();
  EXPECT_EQ(again["message"], found["message"]);
  EXPECT_EQ(again["rounds"], 1);
}

TEST_F(Detecting, EveryWayOfWaitingForASuspendedThreadIsBlocking) {
  for (const std::string how : {"mutex", "spin", "yield", "futex", "sleep", "counting"}) {
    EXPECT_EQ(finding(search("waiter", {"--set", "how=" + how})), "pass") << how;
    EXPECT_EQ(finding(search("waiter",
                             {"--lock-free", "--hang-timeout", "500ms", "--set", "how=" + how})),
              "blocked")
        << how;
  }
}

TEST_F(Detecting, BlockingNamesThePlaceOfTheSuspensionAndReplays) {
  const nlohmann::json found =
      run("waiter", {"--lock-free", "--set", "how=mutex", "--shrink-time", "4m"}).json();
  EXPECT_THAT(found["message"], ContainsRegex("was suspended at detectable.cpp:[0-9]+, the other"));
  EXPECT_THAT(found["message"],
              HasSubstr("awaits instance.extra_.mutex at " + line_of("holds the others up")));
  EXPECT_EQ(found["failure"]["operations"], 2);
  const nlohmann::json again = box_.run({"replay", found["failure"]["file"], "--json"}).json();
  EXPECT_EQ(again["message"], found["message"]);
  EXPECT_EQ(again["rounds"], 1);
}

TEST_F(Detecting, ALockThatNoOperationWaitsForBlocksNothing) {
  EXPECT_EQ(finding(search("waiter", {"--lock-free", "--set", "how=try"})), "pass");
  EXPECT_EQ(finding(search("maintained", {"--lock-free"})), "pass");
  EXPECT_EQ(finding(search("slow-to-join", {"--lock-free"})), "pass");
}

TEST_F(Detecting, ClientsMayNotCountOnMaintenance) {
  EXPECT_EQ(finding(search("maintained", {"--set", "how=count-on-it"})), "pass");
  const nlohmann::json result = search("maintained", {"--lock-free", "--set", "how=count-on-it"});
  EXPECT_EQ(finding(result), "blocked");
  EXPECT_THAT(result["message"], HasSubstr("While maintain() was suspended"));
}

TEST_F(Detecting, AThreadThatWouldHangAnywayIsNotBlamedOnTheSuspension) {
  // On some seeds the suspended call would put the stale word back, and so is rightly blamed.
  for (const char* seed : {"1", "2", "3", "5"}) {
    const Ran ran = box_.run({"run", "mutant/skiplist-stale-retry", "--lock-free", "--scheduler",
                              "random", "--rounds", "50000", "--seed", seed, "--jobs", "1",
                              "--shrink-time", "0", "--json"});
    EXPECT_EQ(finding(ran.json()), "hang") << seed;
  }
}

TEST_F(Detecting, ADetectorThatHadNothingToCheckGivesNoPass) {
  for (const char* option : {"--races", "--lock-free"}) {
    const nlohmann::json result = search("tidy", {option, "--threads", "1"});
    EXPECT_EQ(result["verdict"], "unknown") << option;
    EXPECT_THAT(result["message"], HasSubstr("only one thread"));
  }
  EXPECT_EQ(run("tidy", {"--lock-free", "--scheduler", "exhaustive", "--preemptions", "0"}).status,
            3);
}

TEST_F(Detecting, ADetectorIsRefusedWhereItCannotRun) {
  std::filesystem::copy(test_plugin("detectable"), box_.path("alone.so"));
  for (const std::string option : {"--races", "--lock-free"}) {
    const Ran ran = box_.run({"run", "alone.so", "tidy", option});
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr(option + " needs the instrumented build"));
    EXPECT_EQ(run("tidy", {option, "--scheduler", "native"}).status, 2);
    EXPECT_EQ(run("tidy", {option, "--scheduler", "jitter"}).status, 2);
  }
  EXPECT_THAT(run("tidy", {"--suppress", "x"}).err, HasSubstr("needs --races"));
}

}  // namespace
}  // namespace hindsight::testing
