// From a failed round to its conclusion, with no worker and no file.
#include "harness/supervisor/runs/investigation.hpp"

#include <gmock/gmock.h>

#include "checkers/models/guarded_models.hpp"
#include "harness/supervisor/shrinking/confirmation.hpp"
#include "harness/supervisor/stages/testing/fake_stages.hpp"

namespace hindsight::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Unless a test changes it, a controlled search found a crash that needs two threads and control.
class Investigation : public ::testing::Test {
 protected:
  Investigation() {
    structure.can.model = &models::set;
    const SavedRound round{.origin = RoundOrigin{},
                           .scenario = Scenario{.threads = {calls, calls}}};
    suspect.ended = run(options, stage_for(round, {.scheduler = schedulers::pct}, one_round));
  }

  StageResult run(const RunOptions& given, const Stage& stage) {
    timeouts.push_back(given.hang_timeout);
    StageResult result = stage_with(fault_if(fails(stage), kind), stage, &models::set);
    result.diagnosis.overflow_phase = overflow;
    result.longest_teardown = teardown;
    return result;
  }

  /// Throws if the conclusion is another.
  template <class Expected>
  Expected concludes() {
    timeouts.clear();
    saved.clear();
    Terminal terminal;
    const Trials trials{options, std::bind_front(&Investigation::run, this),
                        [&] { return timeouts.size() >= stages_before_interruption; }};
    const auto save = [&](const SavedRound&, std::string_view tag) {
      return saved.emplace_back(tag) + "file";
    };
    return std::get<Expected>(
        investigate(suspect, {structure, options, terminal, trials, {}, save}));
  }

  SavedRound& found() { return suspect.ended.round.value(); }
  void fail_on_one_thread_too() {
    fails = [](const Stage& stage) { return stage.scheduler->is_controlled(); };
  }

  const Steps calls{{OpKind::insert, 1}, {OpKind::erase, 1}};
  std::function<bool(const Stage&)> fails = [](const Stage& stage) {
    return stage.scheduler->is_controlled() && stage.repeats->scenario->threads.size() > 1;
  };
  FailureKind kind = FailureKind::crash;
  std::optional<Phase> overflow;
  Duration teardown{};
  std::size_t stages_before_interruption = 1'000'000;
  Structure structure;
  RunOptions options{.shrink_time = 1h};
  Suspect suspect{.needs_confirming = true, .can_control = true};
  std::vector<Duration> timeouts;  // of each stage that ran
  std::vector<std::string> saved;  // tags
};

TEST_F(Investigation, AConfirmedFailureIsSavedAndThenShrunk) {
  const auto finding = concludes<Finding>();
  EXPECT_THAT(saved, ElementsAre("", "shrunk-"));
  EXPECT_EQ(finding.file, "shrunk-file");
  EXPECT_EQ(finding.first_size, 4U);
  EXPECT_LE(finding.round.scenario->size(), 2U);
  EXPECT_EQ(finding.round.origin->scheduler, "pct");
  EXPECT_TRUE(finding.repeats_exactly);
}

TEST_F(Investigation, SeveralNewProcessesGetToRepeatIt) {
  kind = found().failure->kind = FailureKind::use_after_free;
  fails = [&](auto&) { return timeouts.size() >= confirmation_attempts; };
  EXPECT_FALSE(concludes<Finding>().repeats_exactly);
  fails = [&](auto&) { return timeouts.size() > confirmation_attempts; };
  EXPECT_EQ(concludes<Unconfirmed>().round.scenario, found().scenario);
  EXPECT_THAT(saved, IsEmpty());
}

TEST_F(Investigation, ACheckpointIsBlamedOnlyIfANewProcessDoesNotFail) {
  suspect.ended.from_checkpoint = true;
  EXPECT_NO_THROW(concludes<Finding>());
  fails = [](auto&) { return false; };
  EXPECT_NO_THROW(concludes<CheckpointAtFault>());
}

TEST_F(Investigation, AFailureOnOneThreadIsSetAsideOnlyIfControlAloneExplainsIt) {
  fail_on_one_thread_too();
  EXPECT_THAT(concludes<Unconfirmed>().why, HasSubstr("model of the system's calls"));
  fails = [](auto&) { return true; };
  EXPECT_NO_THROW(concludes<Finding>());
  fails = [](auto& stage) { return stage.scheduler->is_controlled() && stage.first_scenario != 9; };
  EXPECT_NO_THROW(concludes<Finding>());
}

TEST_F(Investigation, AnOverflowThatThePlainBuildLacksIsNamedAsOne) {
  fail_on_one_thread_too();
  found().scenario->setup.resize(4000, calls.front());
  overflow = suspect.ended.diagnosis.overflow_phase = Phase::clients;
  EXPECT_THAT(concludes<Unconfirmed>().why, HasSubstr("overflowed only in the instrumented build"));
  overflow = suspect.ended.diagnosis.overflow_phase = Phase::destroying;
  EXPECT_EQ(concludes<TeardownLimit>().longest_setup, 2000U);
}

TEST_F(Investigation, ASlowTeardownIsLimitedOrElseGivenTheWholeTimeout) {
  options.shrink_time = {};
  suspect.ended.diagnosis.outcome = Outcome::slow_teardown;
  found().scenario->setup.resize(4000, calls.front());
  EXPECT_NO_THROW(concludes<Finding>());
  fails = [](auto&) { return false; };
  EXPECT_NO_THROW(concludes<NothingNew>());
  teardown = 1s;
  EXPECT_EQ(concludes<TeardownLimit>().longest_setup, 2000U);
}

TEST_F(Investigation, ATimeoutIsNotWaitedForAgainOnceTheBudgetIsSpent) {
  kind = FailureKind::hang;
  found().failure = {.kind = kind, .message = "no progress for 5 s", .timed_out = true};
  suspect.time_left = {};
  EXPECT_EQ(concludes<Finding>().failure().message, "no progress for 5 s");
  EXPECT_THAT(timeouts, ::testing::Each(250ms));
}

TEST_F(Investigation, AnInterruptionLosesNoConfirmedFailureAndConfirmsNone) {
  // The first stage repeats it, and the second runs it on one thread.
  suspect.ended.from_checkpoint = true;
  for (stages_before_interruption = 0; stages_before_interruption < 3; ++stages_before_interruption)
    EXPECT_THAT(concludes<Unconfirmed>().why, HasSubstr("before the interruption"));
  EXPECT_EQ(concludes<Finding>().file, "file");
  EXPECT_EQ(timeouts.size(), 3U);
}

TEST_F(Investigation, AFailureOnRealThreadsStandsThoughItNeverRecurs) {
  suspect.needs_confirming = false;
  found().schedule.reset();
  EXPECT_TRUE(concludes<Finding>().round.schedule);
  fails = [](auto&) { return false; };
  EXPECT_THAT(concludes<Finding>().notes, ElementsAre(HasSubstr("did not come back")));
}

TEST_F(Investigation, NeitherAKnownFaultNorALinearizableHistoryIsSaved) {
  kind = found().failure->kind = FailureKind::violation;
  EXPECT_EQ(concludes<BrokenCheck>().verdict, RunVerdict::unknown);
  EXPECT_THAT(saved, IsEmpty());
  suspect.is_known = [](auto&) { return true; };
  EXPECT_NO_THROW(concludes<NothingNew>());
  EXPECT_THAT(saved, IsEmpty());
}

}  // namespace
}  // namespace hindsight::testing
