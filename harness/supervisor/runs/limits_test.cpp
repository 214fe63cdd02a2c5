// A limit that an adapter states is kept, and one that it does not state excuses nothing.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class StatedLimits : public ::testing::Test {
 protected:
  nlohmann::json run(const std::string& structure, const std::string& scheduler,
                     const std::string& rounds, const Words& more = {}) {
    return box_
        .run(Words{"run", test_plugin("limited"), structure, "--scheduler", scheduler, "--rounds",
                   rounds, "--seed", "1", "--shrink-time", "0", "--json"} +
             more)
        .json();
  }

  /// Its set-up inserts 6,000 keys.
  void write_long_scenario() {
    nlohmann::json scenario{{"threads", {nlohmann::json::array({{"insert", 2}})}}};
    for (int key = 2; key < 6002; ++key) scenario["setup"].push_back({"insert", key});
    box_.write("long.json", scenario.dump());
  }

  nlohmann::json validate_after_long_setup(const Words& more) {
    write_long_scenario();
    return run("slow-validation", "random", "3", Words{"--scenario", "long.json"} + more);
  }

  Sandbox box_;
};

TEST_F(StatedLimits, RunningOutOfThreadSlotsFailsUnlessThreadsAreKept) {
  const Words sizes{"--threads", "3", "--ops", "2"};
  const nlohmann::json result = run("thread-slots", "native", "3000", sizes);
  EXPECT_EQ(result["failure"]["kind"], "exception") << result;
  EXPECT_THAT(result["notes"].dump(), AllOf(HasSubstr("come and gone"), HasSubstr("keep_threads")));
  EXPECT_FALSE(run("stated/thread-slots", "native", "3000", sizes).contains("failure"));
}

TEST_F(StatedLimits, AThreadLocalVariableBringsNewThreadsInEveryRound) {
  box_.write("slots.c", R"(#include <hindsight/plugin.h>
#include <stdlib.h>
static _Atomic int taken;
static _Thread_local int slot;
static void* create(const hindsight_config* config) { return calloc(1, sizeof(int)); }
static int apply(void* instance, uint64_t operation, hindsight_call* call) {
  if (slot == 0 && (slot = ++taken) > 100) abort();
  return (*(_Atomic int*)instance)++ == 0;
}
static const hindsight_structure set = {.name = "set", .model = "set", .max_keys = 1,
    .operations = HINDSIGHT_INSERT, .create = create, .apply = apply};
HINDSIGHT_REGISTER(set);)");
  const Ran ran =
      box_.run({"run", "slots.c", "--scheduler", "native", "--rounds", "200", "--threads", "3",
                "--ops", "2", "--seed", "1", "--shrink-time", "0", "--json"});
  EXPECT_EQ(ran.json()["failure"]["kind"], "crash") << ran.out << ran.err;
}

TEST_F(StatedLimits, RunningOutOfSlotsFailsUnlessTheAdditionsAreLimited) {
  const nlohmann::json result = run("use-once", "random", "200000", {"--jobs", "1"});
  EXPECT_EQ(result["failure"]["kind"], "exception") << result;
  EXPECT_THAT(result["notes"].dump(),
              AllOf(HasSubstr("1,101 additions"), HasSubstr("max_additions")));
  const std::string rounds = std::to_string(3 * result["rounds"].get<int>());
  EXPECT_EQ(run("stated/use-once", "random", rounds, {"--jobs", "1"})["verdict"], "pass");
  EXPECT_EQ(run("stated/use-once", "pct", "5", {"--ops", "3000"})["verdict"], "pass");

  const Ran replay =
      box_.run({"replay", result["failure"]["file"], test_plugin("limited"), "stated/use-once"});
  EXPECT_EQ(replay.status, 2);
  EXPECT_THAT(replay.err, HasSubstr("max_additions"));
}

TEST_F(StatedLimits, AnEmptyCollectionMayNotRefuseAPush) {
  const nlohmann::json result = run("refuses-every-push", "random", "100");
  EXPECT_EQ(result["failure"]["kind"], "violation") << result;
  EXPECT_THAT(result["message"], HasSubstr("it was empty and no other call was in progress"));
}

TEST_F(StatedLimits, ThreadsAreNotRacedOnceALargePoolIsUsedUp) {
  const nlohmann::json result = run("pooled", "random", "40000", {"--jobs", "1"});
  EXPECT_EQ(result["verdict"], "pass") << result;
}

TEST_F(StatedLimits, ASlowValidationIsNoHang) {
  const nlohmann::json result = validate_after_long_setup({"--hang-timeout", "800ms"});
  EXPECT_EQ(result["verdict"], "pass") << result;
  EXPECT_THAT(result["notes"].dump(), HasSubstr("slow on a large instance"));
}

TEST_F(StatedLimits, AStackOverflowIsAFailureOnlyIfThePlainBuildHasIt) {
  // The plain build turns the tail call into a loop.
  box_.write("recursive.c", R"(#include <hindsight/plugin.h>
#include <stdlib.h>
struct set { _Atomic long size, present[8192]; };
static volatile long steps;
static void walk(long left) {
  ++steps;
  if (left > 0) walk(left - 1);
  AFTER;
}
static void* create(const hindsight_config* config) { return calloc(1, sizeof(struct set)); }
static void destroy(void* set) { walk(((struct set*)set)->size * 2000); free(set); }
static int apply(void* set, uint64_t operation, hindsight_call* call) {
  walk(DEPTH);
  return ((struct set*)set)->present[call->key]++ == 0 && ++((struct set*)set)->size;
}
static const hindsight_structure set = {.name = "set", .model = "set",
    .operations = HINDSIGHT_INSERT, .create = create, .destroy = destroy, .apply = apply};
HINDSIGHT_REGISTER(set);)");
  write_long_scenario();
  const auto run_with = [&](const char* flag, const char* depth = "-DDEPTH=0") {
    return box_
        .run({"run", "recursive.c", "--scenario", "long.json", "--scheduler", "random", "--rounds",
              "3", "--seed", "1", "--jobs", "1", "--shrink-time", "0", "--json", "--", flag, depth})
        .json();
  };
  const nlohmann::json looping = run_with("-DAFTER=");
  EXPECT_EQ(looping["verdict"], "pass") << looping;
  EXPECT_THAT(looping["notes"].dump(), HasSubstr("only in the instrumented build"));
  EXPECT_THAT(run_with("-DAFTER=--steps").value("message", ""), HasSubstr("overflowed its stack"));
  box_.write("long.json", R"({"threads": [[["insert", 2]]]})");
  const nlohmann::json in_a_call = run_with("-DAFTER=", "-DDEPTH=12000000");
  EXPECT_EQ(in_a_call["verdict"], "unknown");
  EXPECT_THAT(in_a_call.value("message", ""), HasSubstr("only in the instrumented build"));
}

TEST_F(StatedLimits, AnEndlessValidationIsAHang) {
  const nlohmann::json result =
      validate_after_long_setup({"--hang-timeout", "800ms", "--set", "ends=0"});
  EXPECT_EQ(result["failure"]["kind"], "hang") << result;
  EXPECT_THAT(result["message"], HasSubstr("During validate()"));
}

}  // namespace
}  // namespace hindsight::testing
