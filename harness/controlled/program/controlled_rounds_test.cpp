// The controlled scheduler, through the real program and on both vehicles.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

class Controlled : public ::testing::TestWithParam<std::string> {
 protected:
  Controlled() { box_.environment.push_back("HINDSIGHT_VEHICLE=" + GetParam()); }

  Ran control(const std::string& plugin, const std::string& scheduler, const Words& arguments) {
    return box_.run(Words{"run", test_plugin(plugin), "--scheduler", scheduler, "--seed", "1",
                          "--jobs", "1", "--shrink-time", "0", "--json"} +
                    arguments);
  }

  /// How many schedules `exhaustive` visits when each thread makes `calls` calls of `steps` steps.
  int interleavings(int threads, int calls, int steps, int preemptions) {
    std::string history;
    for (int i = 0; i < threads * calls; ++i) {
      history +=
          nlohmann::json{{"thread", i % threads}, {"op", "contains"}, {"key", 2}, {"call", i}}
              .dump();
    }
    box_.write("h.jsonl", history);
    return box_
        .run({"replay", "h.jsonl", test_plugin("scheduled"), "stepper", "--scheduler", "exhaustive",
              "--preemptions", std::to_string(preemptions), "--set",
              "steps=" + std::to_string(steps), "--machine", "sequential", "--time", "5m",
              "--json"})
        .json()["rounds"];
  }

  Sandbox box_;
};

TEST_P(Controlled, EveryWayToWaitIsUnderControlAndAccusesNoOne) {
  for (const char* scheduler : {"random", "pct", "pos", "exhaustive"}) {
    const Ran ran =
        control("primitives", scheduler, {"--rounds", "60", "--threads", "3", "--ops", "2"});
    EXPECT_EQ(ran.json_lines().size(), 28U);
    for (const auto& result : ran.json_lines()) {
      EXPECT_EQ(result["verdict"], "pass") << scheduler << result;
      EXPECT_EQ(notes_of_trouble(result), Words{}) << scheduler << result;
    }
  }
}

TEST_P(Controlled, ARaceAcrossEveryWayToWaitIsFoundAndReplaysExactly) {
  const Ran ran = control(
      "primitives", "random",
      {"--rounds", "20000", "--threads", "2", "--ops", "2", "--keys", "1", "--set", "broken=1"});
  EXPECT_EQ(ran.json_lines().size(),
            box_.run({"list", test_plugin("primitives"), "--json"}).json_lines().size());
  EXPECT_EQ(ran.status, 1);
  for (const auto& result : ran.json_lines()) {
    ASSERT_EQ(result["failure"]["kind"], "violation") << result;
    EXPECT_FALSE(result.contains("notes")) << result;
  }
}

TEST_P(Controlled, ExhaustiveVisitsEachInterleavingOnce) {
  EXPECT_EQ(interleavings(2, 1, 3, 100), 20);    // 6! / (3! 3!)
  EXPECT_EQ(interleavings(2, 2, 2, 100), 70);    // 8! / (4! 4!)
  EXPECT_EQ(interleavings(3, 1, 2, 100), 90);    // 6! / (2! 2! 2!)
  EXPECT_EQ(interleavings(3, 1, 3, 100), 1680);  // 9! / (3! 3! 3!)
  EXPECT_EQ(interleavings(3, 1, 3, 0), 6);       // 3!
  // Two threads of n steps have 2 orders, 2(n - 1) with one preemption and 2(n - 1)^2 with two.
  EXPECT_EQ(interleavings(2, 1, 5, 1), 2 + 8);
  EXPECT_EQ(interleavings(2, 1, 5, 2), 2 + 8 + 32);
}

TEST_P(Controlled, CodeWithNoSynchronisationIsInterleavedToo) {
  for (const char* scheduler : {"random", "pct", "pos", "exhaustive"}) {
    EXPECT_EQ(control("scheduled", scheduler, {"unguarded", "--rounds", "20000"})
                  .json()["failure"]["kind"],
              "violation");
  }
}

TEST_P(Controlled, CodeWithNoPlaceToSwitchIsNoPass) {
  const Ran ran = control("scheduled", "pct", {"uninstrumented", "--rounds", "1000"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.out, HasSubstr("--allow-unhooked"));
}

TEST_P(Controlled, ADeadlockSaysWhoHoldsAndWhoAwaitsEachLock) {
  for (const char* structure : {"lock-order", "lock-order-with-poller"}) {
    const auto result = control("scheduled", "pct", {structure, "--rounds", "20000"}).json();
    EXPECT_EQ(result["failure"]["kind"], "deadlock");
    EXPECT_THAT(result["message"].get<std::string>(),
                ContainsRegex(
                    R"(thread . holds instance.first \(taken at scheduled.cpp:[0-9]+\) and awaits )"
                    "instance.second at "
                    R"(scheduled.cpp:[0-9]+, held by thread .)"));
  }
  EXPECT_THAT(control("scheduled", "pct", {"lost-wake-up", "--rounds", "20000"}).out,
              AllOf(HasSubstr(R"("kind":"deadlock")"),
                    HasSubstr("awaits a condition variable at scheduled.cpp")));
}

TEST_P(Controlled, ALivelockIsAHang) {
  // The first needs no timeout, since its states repeat.
  EXPECT_THAT(
      control("scheduled", "pct", {"stale-retry", "--rounds", "20000", "--hang-timeout", "1h"}).out,
      AllOf(HasSubstr(R"("kind":"hang")"), HasSubstr("keeps running at scheduled.cpp")));
  EXPECT_EQ(control("scheduled", "pct",
                    {"counting-retry", "--rounds", "20000", "--hang-timeout", "200ms"})
                .json()["failure"]["kind"],
            "hang");
}

TEST_P(Controlled, SlowButFiniteWorkIsNoHang) {
  const auto result = control("scheduled", "pct",
                              {"slow", "--rounds", "2", "--threads", "2", "--ops", "1", "--keys",
                               "1", "--hang-timeout", "1m"})
                          .json();
  EXPECT_EQ(result["verdict"], "pass") << result;
  EXPECT_FALSE(result.contains("notes"));
}

TEST_P(Controlled, WhatCannotBeControlledIsNamedAndRunsOnRealThreads) {
  const Words sizes{"--rounds", "100", "--threads", "2", "--ops", "4"};
  const auto pipe = control("scheduled", "pct", sizes + Words{"pipe"}).json();
  EXPECT_EQ(pipe["verdict"], "unknown");
  EXPECT_EQ(pipe["rounds"], 100);
  EXPECT_THAT(pipe["message"],
              HasSubstr("blocks where the scheduler cannot see, in read() at scheduled.cpp:"));

  const auto spawning =
      control("scheduled", "pct", {"spawning", "--rounds", "3", "--threads", "1"}).json();
  EXPECT_EQ(spawning["verdict"], "unknown");
  EXPECT_THAT(spawning["message"], HasSubstr("starts another program at scheduled.cpp:"));
  EXPECT_EQ(control("scheduled", "pct", sizes + Words{"pipe", "--races"}).status, 3);
}

TEST_P(Controlled, OnlyAnExhaustiveSearchNeedsRoundsThatRepeat) {
  const Words run{"unrepeatable", "--rounds", "100", "--threads", "2", "--ops", "4"};
  EXPECT_EQ(control("scheduled", "pct", run).json()["verdict"], "pass");
  const auto result = control("scheduled", "exhaustive", run).json();
  EXPECT_EQ(result["verdict"], "unknown");
  EXPECT_THAT(result["message"], ContainsRegex("not repeatable.* at [a-z_.]+:[0-9]+"));
}

TEST_P(Controlled, AFailureThatOnlyRestoringCausedIsNeitherAFindingNorAPass) {
  const Ran ran = control("scheduled", "pct", {"half-restored", "--rounds", "50"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.out, HasSubstr("did not repeat"));
}

TEST_P(Controlled, LargeStaticsAndMappingsAreRestored) {
  const auto result = control("sound", "pct", {"large-state", "--rounds", "50"}).json();
  EXPECT_EQ(result["counters"]["stale"], 0);
  EXPECT_THAT(result.dump(), Not(HasSubstr("real threads")));
}

TEST_P(Controlled, MaintenanceAndTheOtherOptionalPartsWork) {
  for (const char* scheduler : {"random", "pct", "pos", "exhaustive"}) {
    const auto result =
        control("sound", scheduler, {"sound/every-option", "--rounds", "200"}).json();
    EXPECT_EQ(result["verdict"], "pass") << result;
    EXPECT_EQ(result["counters"]["validations"], 200);
    EXPECT_GE(result["counters"]["maintenance steps"], 200);
  }
}

INSTANTIATE_TEST_SUITE_P(Vehicles, Controlled, ::testing::Values("fibers", "threads"),
                         [](const auto& vehicle) { return vehicle.param; });

}  // namespace
}  // namespace hindsight::testing
