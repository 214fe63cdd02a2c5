// The shrinker alone. Its trials go to a rule that says how a stage ends, and no worker starts.
#include "harness/supervisor/shrinking/shrinker.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "checkers/models/guarded_models.hpp"
#include "harness/supervisor/stages/testing/fake_stages.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

using testing::fault_if;

bool has_step(const Steps& steps, OpKind kind) {
  return std::ranges::any_of(steps, [&](const Step& step) { return step.kind == kind; });
}

/// Whether one thread inserts while another erases.
bool has_conflict(const Stage& stage) {
  for (const Steps& one : stage.repeats->scenario->threads) {
    for (const Steps& other : stage.repeats->scenario->threads) {
      if (&one != &other && has_step(one, OpKind::insert) && has_step(other, OpKind::erase))
        return true;
    }
  }
  return false;
}

/// A round of nine operations.
SavedRound found_by(const std::string& scheduler, FailureKind kind) {
  SavedRound round{
      .history = {.model = &models::set},
      .origin = RoundOrigin{.scheduler = scheduler, .instance_seed = 77},
      .scenario =
          Scenario{.setup = {{OpKind::insert, 5}, {OpKind::insert, 6}},
                   .threads = {{{OpKind::contains, 5}, {OpKind::insert, 7}},
                               {{OpKind::contains, 6}, {OpKind::contains, 7}},
                               {{OpKind::insert, 8}, {OpKind::erase, 5}, {OpKind::erase, 7}}}},
      .failure = Failure{kind}};
  if (scheduler == "pct") round.schedule.emplace();
  return round;
}

Shrunk shrink_by(const SavedRound& failed, const testing::FaultRule& rule, Duration time = 1h) {
  const Capabilities can{.model = &models::set};
  Terminal terminal;
  const auto run = [&](const RunOptions& options, const Stage& stage) {
    return testing::stage_with(rule(options, stage), stage);
  };
  return shrink({failed, std::nullopt, can, /*can_control=*/true}, {{.shrink_time = time}, run},
                terminal);
}

TEST(Shrinker, KeepsOnlyWhatTheFailureNeeds) {
  const Shrunk shrunk =
      shrink_by(found_by("pct", FailureKind::violation), [](auto&, const Stage& stage) {
        EXPECT_EQ(stage.repeats->instance_seed, 77U);
        return fault_if(has_conflict(stage), FailureKind::violation);
      });
  ASSERT_TRUE(shrunk.round);
  EXPECT_EQ(shrunk.round->scenario->size(), 2U);
  EXPECT_EQ(shrunk.round->origin->shrunk_from, 9U);
  EXPECT_THAT(shrunk.notes, IsEmpty());
}

TEST(Shrinker, DoesNotSlipToAnotherKindOfFailure) {
  const Shrunk shrunk =
      shrink_by(found_by("pct", FailureKind::violation), [](auto&, const Stage& stage) {
        return has_conflict(stage) ? FailureKind::violation : FailureKind::crash;
      });
  ASSERT_TRUE(shrunk.round);
  EXPECT_EQ(shrunk.round->failure->kind, FailureKind::violation);
  EXPECT_EQ(shrunk.round->scenario->size(), 2U);
}

TEST(Shrinker, PrefersAMemoryErrorToItsSymptom) {
  const Shrunk shrunk =
      shrink_by(found_by("pct", FailureKind::crash), [](auto&, const Stage& stage) {
        return fault_if(has_conflict(stage), stage.repeats->scenario->size() > 4
                                                 ? FailureKind::crash
                                                 : FailureKind::use_after_free);
      });
  ASSERT_TRUE(shrunk.round);
  EXPECT_EQ(shrunk.round->failure->kind, FailureKind::use_after_free);
}

TEST(Shrinker, WithNoTimeItOnlyBringsAFailureUnderControl) {
  const Shrunk shrunk = shrink_by(
      found_by("native", FailureKind::hang), [](auto&, auto&) { return FailureKind::deadlock; },
      0s);
  ASSERT_TRUE(shrunk.round);
  EXPECT_TRUE(shrunk.round->schedule);
  EXPECT_EQ(shrunk.round->failure->kind, FailureKind::deadlock);
  EXPECT_EQ(shrunk.round->scenario->size(), 9U);
  EXPECT_EQ(shrunk.round->origin->shrunk_from, 0U);
}

TEST(Shrinker, WhatASanitizerReportedStaysOnRealThreads) {
  for (const bool by_sanitizer : {false, true}) {
    SavedRound failed = found_by("native", FailureKind::crash);
    failed.failure->by_sanitizer = by_sanitizer;
    const Shrunk shrunk = shrink_by(failed, [](auto&, auto&) { return FailureKind::crash; });
    EXPECT_NE(shrunk.round.value().schedule.has_value(), by_sanitizer);
  }
}

TEST(Shrinker, AHangFromRealThreadsIsConfirmedByTheSchedulerThatFoundIt) {
  for (const SchedulerKind* scheduler : {schedulers::jitter, schedulers::native}) {
    Duration last_timeout{};
    const Shrunk shrunk = shrink_by(
        found_by(std::string(scheduler->name), FailureKind::hang),
        [&](const RunOptions& options, const Stage& stage) {
          last_timeout = options.hang_timeout;
          return fault_if(stage.scheduler == scheduler && has_conflict(stage), FailureKind::hang);
        });
    ASSERT_TRUE(shrunk.round);
    EXPECT_EQ(shrunk.round->scenario->size(), 2U);
    EXPECT_EQ(last_timeout, RunOptions{}.hang_timeout);
    EXPECT_THAT(shrunk.notes, ElementsAre(HasSubstr("did not come back under the controlled")));
  }
}

TEST(Shrinker, ASlowRoundThatOnlyAShortTimeoutTakesForAHangIsDroppedWithANote) {
  const Shrunk shrunk =
      shrink_by(found_by("pct", FailureKind::hang), [](const RunOptions& options, auto&) {
        return fault_if(options.hang_timeout < 1s, FailureKind::hang);
      });
  EXPECT_FALSE(shrunk.round);
  EXPECT_THAT(shrunk.notes, ElementsAre(HasSubstr("was not confirmed")));
}

}  // namespace
}  // namespace hindsight
