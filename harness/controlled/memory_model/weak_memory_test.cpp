// Weak memory beside locks, ordinary accesses, the kernel and code without hooks, through the real
// program. harness/testing/weak_cases.cpp has the programs.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class WeakProgram : public ::testing::Test {
 protected:
  WeakProgram() {
    box_.write("h.jsonl", R"({"hindsight":1,"model":"set"}
{"thread":0,"op":"insert","key":2,"call":0}
{"thread":1,"op":"insert","key":3,"call":0}
)");
  }

  nlohmann::json explore(const std::string& plugin, const Words& options) {
    return box_
        .run(Words{"replay", "h.jsonl", plugin, "--scheduler", "random", "--rounds", "2000",
                   "--jobs", "1", "--shrink-time", "0", "--json"} +
             options)
        .json();
  }
  nlohmann::json explore_case(const std::string& name, const char* weak, const Words& options) {
    return explore(test_plugin("weak_cases"),
                   Words{"--set", "case=" + name, "--set", std::string("weak=") + weak} + options);
  }

  Sandbox box_;
};

class WeakCase : public WeakProgram, public ::testing::WithParamInterface<std::string> {};

TEST_P(WeakCase, OnlyTheWeakFormFailsAndOnlyUnderWeakMemory) {
  const nlohmann::json correct = explore_case(GetParam(), "0", {"--weak-memory"});
  EXPECT_EQ(correct["verdict"], "pass") << correct;
  EXPECT_EQ(explore_case(GetParam(), "0", {})["verdict"], "pass");
  const nlohmann::json sequential = explore_case(GetParam(), "1", {"--machine", "sequential"});
  EXPECT_EQ(sequential["verdict"], "pass") << sequential;
#if defined(__clang__)
  if (GetParam() == "weak-cas") GTEST_SKIP() << "Clang's hooks do not tell weak from strong";
#endif
  const nlohmann::json weak = explore_case(GetParam(), "1", {"--weak-memory"});
  ASSERT_EQ(weak["verdict"], "fail") << weak;
  EXPECT_THAT(notes_of_trouble(weak), Not(::testing::Contains(HasSubstr("exactly")))) << weak;
}

INSTANTIATE_TEST_SUITE_P(Edges, WeakCase,
                         ::testing::Values("volatile", "fences-around-plain", "two-words",
                                           "mixed-sizes", "mixed-sizes-written", "reused-block",
                                           "weak-cas", "spin", "stale-acquire", "mutex",
                                           "reader-and-writer", "semaphore", "call-once", "static",
                                           "annotation", "thread-start-and-join", "many-threads",
                                           "long-life", "membarrier", "mprotect",
                                           "library-without-hooks"));

TEST_F(WeakProgram, AStaleAcquireOrdersOrdinaryAccessesByTheStoreThatItRead) {
  const Words both{"--weak-memory", "--races"};
  EXPECT_EQ(explore_case("stale-acquire", "0", both)["verdict"], "pass");
  EXPECT_EQ(explore_case("stale-acquire", "1", both)["failure"]["kind"], "data-race");
}

TEST_F(WeakProgram, AFutexWaitIsOrderedAfterTheStoresBeforeIt) {
  EXPECT_EQ(explore_case("futex", "0", {"--weak-memory"})["verdict"], "pass");
}

TEST_F(WeakProgram, ALibraryWithoutHooksIsNamed) {
  EXPECT_THAT(explore_case("library-without-hooks", "0", {"--weak-memory"}).dump(),
              HasSubstr("which may hide stale reads"));
}

class Barriers : public WeakProgram, public ::testing::WithParamInterface<std::string> {
 protected:
  Barriers() { box_.environment.push_back("CXX=" + GetParam()); }

  nlohmann::json verdict_with(const Words& flags) {
    return explore(source_file("harness/testing/barriers.cpp"),
                   Words{"--weak-memory", "--"} + flags)["verdict"];
  }
};

TEST_P(Barriers, ASyncBuiltInIsAFullBarrierWhereItStandsAndASeqCstUpdateIsNone) {
  EXPECT_EQ(verdict_with({}), "fail");
  EXPECT_EQ(
      verdict_with(
          {"-DBARRIER=__sync_add_and_fetch(&own.scratch, __atomic_add_fetch(&own.missed, 1, 5))"}),
      "pass");
  EXPECT_EQ(verdict_with({"-DBARRIER=__sync_fetch_and_add(&own.scratch, 1)"}), "pass");
  EXPECT_EQ(verdict_with({"-DBARRIER=__sync_bool_compare_and_swap_4(&own.scratch, 7, 1)"}), "pass");
}

#if defined(__x86_64__)
TEST_P(Barriers, AFenceInAssemblyOrdersWhereItStands) {
  EXPECT_EQ(verdict_with({R"(-DBARRIER=asm volatile("mfence" ::: "memory"))"}), "pass");
}

TEST_P(Barriers, NoFlagOfTheBuildHidesAStaleRead) {
  EXPECT_EQ(verdict_with({"-Ofast", "-fopenmp", "--coverage", "-fuse-ld=gold"}), "fail");
  const char* const syntax = GetParam() == "g++" ? "-masm=intel" : "-masm=att";
  EXPECT_EQ(verdict_with({syntax, "-pipe", "-O0", "-Wl,-z,noseparate-code"}), "fail");
}
#endif

INSTANTIATE_TEST_SUITE_P(Compilers, Barriers, ::testing::Values("g++", "clang++"));

/// With no order from a return to a later call, its searches would miss finished writes.
TEST_F(WeakProgram, ASetOfReleaseStoresAndAcquireLoadsIsLinearizable) {
  for (const char* scheduler : {"random", "pct"}) {
    const Ran ran =
        box_.run({"run", test_plugin("release_store_set"), "--weak-memory", "--races",
                  "--scheduler", scheduler, "--rounds", "10000", "--seed", "1", "--jobs", "1"});
    EXPECT_EQ(ran.status, 0) << ran.out;
    EXPECT_THAT(ran.out, ::testing::ContainsRegex("[0-9]\\s+stale"));
  }
}

}  // namespace
}  // namespace hindsight::testing
