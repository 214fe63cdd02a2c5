// The scheduler's model of mappings, signals, files, clocks, locks and waits, through the real
// program.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class SystemModel : public ::testing::Test {
 protected:
  Ran run(const Words& more) {
    return box_.run(Words{"run", test_plugin("system_use"), "--scheduler", "random", "--seed", "1",
                          "--jobs", "1", "--threads", "2", "--ops", "2", "--keys", "4", "--rounds",
                          "200", "--shrink-time", "0", "--json"} +
                    more);
  }

  Sandbox box_;
};

TEST_F(SystemModel, CorrectUsesPassUnderControl) {
  for (const Words& detectors : {Words{}, Words{"--races", "--weak-memory"}}) {
    const std::vector<nlohmann::json> results = run(Words{"ok/*"} + detectors).json_lines();
    EXPECT_EQ(results.size(), 15U);
    for (const nlohmann::json& result : results) EXPECT_EQ(result["verdict"], "pass") << result;
  }
}

TEST_F(SystemModel, AFailureThatOnlyTheModelHasIsNotTheStructures) {
  const nlohmann::json result = run({"task-folder"}).json();
  EXPECT_EQ(result["verdict"], "unknown") << result;
  EXPECT_THAT(result["message"],
              AllOf(HasSubstr("real threads do not have"), HasSubstr("saved in")));
}

TEST_F(SystemModel, AWaitMayEndSpuriously) {
  for (const char* name : {"waits-once/condition", "waits-once/futex"}) {
    const nlohmann::json result = run({name}).json();
    ASSERT_EQ(result["verdict"], "fail") << result;
    EXPECT_THAT(result["notes"].dump(), HasSubstr("although nothing had notified it"));
    const Ran replay = box_.run({"replay", result["failure"]["file"], "--shrink-time", "0"});
    EXPECT_THAT(replay.out, AllOf(HasSubstr("round 1,"), HasSubstr(": spurious")));
    EXPECT_EQ(run({name, "--set", "loop=1"}).status, 0);
  }
}

TEST_F(SystemModel, OnlyALockThatPrefersWritersKeepsOutASecondRead) {
  const nlohmann::json result = run({"reads-twice", "--set", "kind=2"}).json();
  EXPECT_EQ(result["failure"]["kind"], "deadlock") << result;
  EXPECT_THAT(result["message"], HasSubstr("prefers writers"));
  for (const char* kind : {"kind=0", "kind=1"})
    EXPECT_EQ(run({"reads-twice", "--set", kind}).status, 0);
}

}  // namespace
}  // namespace hindsight::testing
