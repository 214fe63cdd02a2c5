// The scripts' own decisions: which systems install with apt, and what each Slurm job is given.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

bool is_like_debian(const std::string& os_release) {
  const Sandbox box;
  box.write("os-release", os_release);
  const Ran ran = box.run_program({"bash", "-c", R"(source "$0" && is_like_debian os-release)",
                                   source_file("scripts/common.sh")});
  EXPECT_EQ(ran.err, "");
  return ran.status == 0;
}

TEST(Scripts, TakeDebiansDerivativesForDebian) {
  for (const char* release :
       {"ID=debian\n", "ID=\"debian\"\n", "ID=ubuntu\nID_LIKE=debian\n",
        "ID=linuxmint\nID_LIKE=\"ubuntu debian\"\n", "ID=elementary\nID_LIKE=ubuntu\n"}) {
    EXPECT_TRUE(is_like_debian(release)) << release;
  }
  for (const char* release : {"", "ID=fedora\n", "ID=rocky\nID_LIKE=\"rhel centos fedora\"\n",
                              "ID=notdebian\nVARIANT_ID=debian\n"}) {
    EXPECT_FALSE(is_like_debian(release)) << release;
  }
}

/// scripts/slurm-campaign, with an sbatch that keeps what each job was given.
class SlurmOptions : public ::testing::Test {
 protected:
  Ran submit(const Words& sbatch_options, const Words& environment = {}) {
    box_.write("c.json", R"({"structures": "baseline/locked-map", "seeds": 4, "rounds": 1})");
    box_.write_script("sbatch", R"(if grep -q -e --shard; then job=array; else job=merge; fi
      echo "$* ${SBATCH_ARRAY_INX-} ${SBATCH_ERROR-}" >$job; echo 7)");
    return box_.run_program(Words{"env", "HINDSIGHT_PROGRAM=" HINDSIGHT_PROGRAM} + environment +
                            Words{"sh", "-c",
                                  R"(PATH=$PWD:$PATH exec "$0" c.json --shards 4 -- "$@")",
                                  source_file("scripts/slurm-campaign")} +
                            sbatch_options);
  }

  Sandbox box_;
};

TEST_F(SlurmOptions, TheArraysLimitReachesOnlyTheArray) {
  for (const Words& spelling :
       {Words{"--array=0-3%2"}, Words{"--array", "0-3%2"}, Words{"--arr=%2"}, Words{"-a", "0-3%2"},
        Words{"-a0-3%2"}, Words{"-Ha", "0-3%2"}}) {
    const Ran ran = submit(spelling + Words{"-p", "short"});
    ASSERT_EQ(ran.status, 0) << ran.err;
    EXPECT_THAT(ran.err, Not(HasSubstr("warning")));
    EXPECT_THAT(box_.read("array"), AllOf(HasSubstr(" --array=0-3%2 "), HasSubstr(" -p short ")));
    EXPECT_THAT(box_.read("merge"), AllOf(Not(HasSubstr("%2")), HasSubstr(" -p short ")));
  }
  EXPECT_THAT(box_.read("merge"), HasSubstr(" -H "));
}

TEST_F(SlurmOptions, TheTasksErrorFileReachesOnlyTheArray) {
  ASSERT_EQ(submit({"-e", "tasks.err"}).status, 0);
  EXPECT_THAT(box_.read("array"), HasSubstr(" --error=tasks.err "));
  EXPECT_THAT(box_.read("merge"), Not(HasSubstr("tasks.err")));
}

TEST_F(SlurmOptions, TheSameHoldsOfTheEnvironment) {
  ASSERT_EQ(submit({}, {"SBATCH_ARRAY_INX=0-3%2", "SBATCH_ERROR=tasks.err"}).status, 0);
  EXPECT_THAT(box_.read("array"), AllOf(HasSubstr("=0-3%2 "), HasSubstr("=tasks.err ")));
  EXPECT_THAT(box_.read("merge"), AllOf(Not(HasSubstr("%2")), Not(HasSubstr("tasks.err"))));
}

TEST_F(SlurmOptions, EveryShardRunsWhateverTasksWereAskedFor) {
  EXPECT_THAT(submit({"--array=1-2"}).err, HasSubstr("so it is 0-3, not 1-2"));
  EXPECT_THAT(box_.read("array"), HasSubstr(" --array=0-3 "));
}

TEST_F(SlurmOptions, AMissingValueSubmitsNothing) {
  const Ran ran = submit({"--array"});
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("--array needs a value"));
  EXPECT_FALSE(box_.exists("array"));
}

}  // namespace
}  // namespace hindsight::testing
