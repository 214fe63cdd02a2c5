// Each rule of the race detector, through the real program and over every schedule of a small
// program. harness/testing/litmus.cpp has the programs.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

constexpr const char* three_threads = R"({"hindsight":1,"structure":"litmus","run":{"races":true}}
{"thread":0,"op":"insert","key":2,"call":0}
{"thread":1,"op":"insert","key":3,"call":0}
{"thread":2,"op":"insert","key":4,"call":0}
)";

class Litmus : public ::testing::TestWithParam<std::string> {
 protected:
  nlohmann::json explore(const std::string& racy, const std::string& scheduler) {
    box_.write("h.jsonl", three_threads);
    return box_
        .run({"replay", "h.jsonl", test_plugin("litmus"), "--scheduler", scheduler, "--set",
              "case=" + GetParam(), "--set", "racy=" + racy, "--rounds", "500", "--jobs", "1",
              "--shrink-time", "0", "--json"})
        .json();
  }

  Sandbox box_;
};

TEST_P(Litmus, TheRacyFormIsReportedAndTheCorrectOneIsNot) {
  const nlohmann::json racy = explore("1", "exhaustive");
  ASSERT_EQ(racy["verdict"], "fail") << racy;
  EXPECT_EQ(racy["failure"]["kind"], "data-race") << racy;
  // Only `random` also switches at ordinary accesses and reuses memory.
  for (const char* scheduler : {"exhaustive", "random"}) {
    const nlohmann::json correct = explore("0", scheduler);
    EXPECT_EQ(correct["verdict"], "pass") << correct;
    EXPECT_EQ(correct.dump().find("may hide races") != std::string::npos,
              GetParam() == "library-without-hooks")
        << correct;
  }
}

INSTANTIATE_TEST_SUITE_P(
    Races, Litmus,
    ::testing::Values(
        "release", "acquire", "consume", "seq-cst", "releasing-update", "acquiring-update",
        "failed-cas", "failed-cas-releases-nothing", "another-object", "write-after-release",
        "transitivity", "sequence-through-update", "sequence-ended-by-own-store", "two-words",
        "release-fence", "acquire-fence", "fence-before-write", "fence-before-load", "signal-fence",
        "membarrier", "mutex", "failed-try-lock", "reader-and-writer", "spin-lock", "condition",
        "semaphore", "barrier", "atomic-wait", "call-once", "static", "thread-start", "thread-join",
        "whole-operations", "read-that-is-never-made", "neighbouring-bytes", "plain-and-atomic",
        "volatile", "volatile-beside-atomics", "memset", "free", "reused-block", "stack-variable",
        "c-library-heap", "exception", "exception-message", "ready-at-thread-exit", "cas-operand",
        "strcmp", "shared-ptr", "atomic-shared-ptr", "annotation", "library-without-hooks"));

}  // namespace
}  // namespace hindsight::testing
