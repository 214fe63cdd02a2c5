// Checkpoints of a structure that has a thread and files of its own.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

nlohmann::json run_journal(const Sandbox& box, const Words& more) {
  return box
      .run(Words{"run", test_plugin("journal"), "--seed", "1", "--jobs", "1", "--json"} + more)
      .json();
}

TEST(Checkpoints, PutBackThreadsAndFilesSoThatMostRoundsBuildNoInstance) {
  const nlohmann::json result = run_journal(Sandbox(), {"--rounds", "1500"});
  EXPECT_EQ(result["verdict"], "pass") << result;
  EXPECT_THAT(result.dump(), ::testing::Not(::testing::HasSubstr("checkpoint")));
  EXPECT_LT(result["counters"]["instances"], 750) << result;
}

TEST(Checkpoints, AFailureFromOneShrinksAndRecursInANewProcess) {
  const Sandbox box;
  const nlohmann::json found =
      run_journal(box, {"--set", "flaw=1", "--rounds", "100000", "--shrink-time", "2s"});
  ASSERT_EQ(found["verdict"], "fail") << found;
  EXPECT_EQ(found["failure"]["kind"], "violation");
  EXPECT_THAT(found.dump(), ::testing::Not(::testing::HasSubstr("checkpoint")));
  const nlohmann::json again =
      box.run({"replay", found["failure"]["file"], "--shrink-time", "0", "--json"}).json();
  EXPECT_EQ(again["message"], found["message"]);
  EXPECT_EQ(again["rounds"], 1);
}

}  // namespace
}  // namespace hindsight::testing
