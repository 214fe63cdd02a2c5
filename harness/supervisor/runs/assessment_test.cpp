#include "harness/supervisor/runs/assessment.hpp"

#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

struct Facts : RunFacts {
  RunTotals totals;
};

Facts timed_run(std::uint64_t rounds, std::uint64_t operations) {
  return {{.concurrent = true, .time_ran_out = true},
          {{.rounds = rounds, .operations = operations, .overlapped = 1, .results = 1}}};
}

RunResult assessed(const Facts& facts, bool strict) {
  const DetectorOptions detectors{.weak_memory = !facts.models_withheld.empty()};
  RunResult result{.totals = facts.totals, .detectors = detectors};
  assess(facts, {.detectors = detectors, .strict = strict}, result);
  return result;
}

TEST(Assessment, FewRoundsAreUnknown) {
  const RunResult result = assessed(timed_run(40, 800), false);
  EXPECT_EQ(result.verdict, RunVerdict::unknown);
  EXPECT_THAT(result.message, AllOf(HasSubstr("fewer than 100 rounds"), HasSubstr("--time")));
  EXPECT_THAT(result.notes, IsEmpty());
}

TEST(Assessment, ManyRoundsLongRoundsAndAllThatWereAskedForAreEnough) {
  Facts asked_for = timed_run(20, 400);
  asked_for.time_ran_out = false;
  for (const Facts& facts : {timed_run(100, 400), timed_run(5, 400'000), asked_for}) {
    EXPECT_EQ(assessed(facts, true).verdict, RunVerdict::pass);
    EXPECT_THAT(assessed(facts, true).notes, IsEmpty());
  }
}

TEST(Assessment, ATestThatDidNotTakePlaceIsUnknownAndSaysWhatToDo) {
  std::vector<Facts> runs(5, timed_run(5000, 90'000));
  runs[0].schedulers_lost = "only the native scheduler ran";
  runs[1].controlled.rounds = 4000;
  runs[2].own_work = OwnWork::unhooked;
  runs[3].models_withheld = memory_models::weak;
  runs[3].why_withheld = "the plug-in has a fence in assembly";
  runs[4].totals.by_scheduler.at(index_of(schedulers::exhaustive)) = 5000;
  const Words remedies{"--scheduler native", "--allow-unhooked", "--allow-unhooked",
                       "leave out --weak-memory", "--preemptions"};
  for (std::size_t i = 0; i < runs.size(); ++i) {
    EXPECT_EQ(assessed(runs[i], false).verdict, RunVerdict::unknown) << i;
    EXPECT_THAT(assessed(runs[i], false).message, HasSubstr(remedies[i]));
  }
}

TEST(Assessment, OperationsOfOneHookedStepNeedNoSwitchInside) {
  Facts facts = timed_run(5000, 90'000);
  facts.controlled.rounds = 4000;
  facts.own_work = OwnWork::hooked;
  EXPECT_EQ(assessed(facts, false).verdict, RunVerdict::pass);
}

TEST(Assessment, OnlyStrictObjectsToACounterAtZero) {
  Facts facts = timed_run(5000, 90'000);
  facts.totals.counters = {{"splits", 3}, {"merges", 0}};
  EXPECT_EQ(assessed(facts, false).verdict, RunVerdict::pass);
  EXPECT_EQ(assessed(facts, true).verdict, RunVerdict::unknown);
  EXPECT_THAT(assessed(facts, true).message, HasSubstr("stayed at 0: merges"));
}

TEST(Assessment, WhatTheSummaryShowsAsUntestedIsANote) {
  RunResult result{.totals = {{.rounds = 9, .undecided = 1}, {.most_threads = 1}},
                   .preemptions = 2};
  result.totals.by_scheduler.at(index_of(schedulers::exhaustive)) = 9;
  result.totals.counters = {{"merges", 0}};
  EXPECT_THAT(summary_notes(result),
              ElementsAre(HasSubstr("could not decide"), HasSubstr("one thread"),
                          HasSubstr("did not complete its bound of 2"), HasSubstr("merges")));
}

// The rest go through the program.

class Untested : public ::testing::Test {
 protected:
  Ran run(const Words& arguments) {
    return box_.run(Words{"run", test_plugin("sound"), "--seed", "1"} + arguments);
  }

  Sandbox box_;
};

TEST_F(Untested, ACounterAtZeroIsANoteAndStrictMakesItUnknown) {
  const Words command{"sound/every-option", "--rounds", "30", "--scheduler", "pct", "--json"};
  const Ran ran = run(command);
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.json()["notes"].dump(), HasSubstr("stayed at 0: never"));
  EXPECT_EQ(run(command + Words{"--strict"}).status, 3);
}

TEST_F(Untested, RoundsThatWereAskedForAreNotTooFew) {
  const Ran ran = run({"sound/slow-set", "--rounds", "20", "--threads", "3", "--ops", "20",
                       "--scheduler", "pct", "--strict", "--json"});
  EXPECT_EQ(ran.status, 0);
  EXPECT_EQ(notes_of_trouble(ran.json()), Words{});
}

TEST_F(Untested, TimeThatRunsOutEarlyIsUnknown) {
  // Each round sleeps for several milliseconds, on any machine.
  const Ran ran = run({"sound/slow-set", "--time", "20ms", "--scheduler", "native", "--threads",
                       "2", "--ops", "100", "--workload", "churn", "--json"});
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.json().dump(), HasSubstr("fewer than 100 rounds"));
}

TEST_F(Untested, ASchedulerThatCouldNotRunIsUnknownUnlessRealThreadsWereAskedFor) {
  std::filesystem::copy(test_plugin("sound"), box_.path("alone.so"));
  const Words command{"run", "alone.so", "sound/slow-set", "--rounds", "40", "--seed", "1"};
  EXPECT_EQ(box_.run(command).status, 3);
  EXPECT_EQ(box_.run(command + Words{"--strict", "--scheduler", "native"}).status, 0);

  const nlohmann::json campaign{{"structures", "sound/slow-set"},
                                {"plugins", "alone.so"},
                                {"schedulers", Words{"pct", "native"}},
                                {"rounds", 40}};
  box_.write("c.json", campaign.dump());
  EXPECT_EQ(box_.run({"campaign", "c.json"}).status, 2);
}

TEST_F(Untested, ExhaustiveSaysWhereItSwitches) {
  const Words command{"sound/slow-set", "--scheduler", "exhaustive", "--rounds", "200"};
  EXPECT_THAT(run(command).out, AllOf(HasSubstr("each order of atomic operations, locks and waits"),
                                      HasSubstr("ordinary"), Not(HasSubstr("every schedule"))));
  EXPECT_THAT(run(command + Words{"--json"}).json()["notes"].dump(),
              HasSubstr("at ordinary reads and writes only in a scenario that has no"));
}

TEST_F(Untested, ACampaignsReportsHaveEachJobsNotes) {
  nlohmann::json campaign{{"structures", "sound/every-option"},
                          {"plugins", test_plugin("sound")},
                          {"schedulers", "exhaustive"},
                          {"rounds", 200}};
  box_.write("c.json", campaign.dump());
  ASSERT_EQ(box_.run({"campaign", "c.json"}).status, 0);
  ASSERT_EQ(box_.run({"report", "hindsight-out", "--html", "r.html", "--junit", "r.xml"}).status,
            0);
  const auto has_both = AllOf(HasSubstr("ordinary reads"), HasSubstr("stayed at 0: never"));
  const std::string xml = box_.read("r.xml");
  EXPECT_THAT(xml.substr(0, xml.find("</testcase>")), has_both);
  const std::string html = box_.read("r.html");
  EXPECT_THAT(html.substr(html.find("<td class=\"PASS\"")), has_both);

  campaign["strict"] = true;
  box_.write("c.json", campaign.dump());
  EXPECT_EQ(box_.run({"campaign", "c.json"}).status, 3);
}

}  // namespace
}  // namespace hindsight::testing
