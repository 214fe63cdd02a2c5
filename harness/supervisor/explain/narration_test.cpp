// The narration alone, on traces that are written out here.
#include "harness/supervisor/explain/narration.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "checkers/formats/reader.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/explain/object_names.hpp"

namespace hindsight {
namespace {

using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

constexpr std::uint64_t variable = 0x5000;

/// Thread 0 calls insert(2) at time 0, and thread 1 contains(2) at time 1.
class Narrating : public ::testing::Test {
 protected:
  Narrating() { replace_file(source_, "auto* node = new Node;\nhead.store(node);\n"); }

  void call(TaskId task) {
    trace_.events.push_back({.after = task, .task = task, .kind = EventKind::call});
  }
  void ret(TaskId task) { trace_.events.push_back({.task = task, .kind = EventKind::ret}); }

  std::uint32_t stack_at(std::uint32_t line) {
    trace_.stacks.resize(std::max<std::size_t>(trace_.stacks.size(), line + 1));
    trace_.stacks[line] = {{source_, line, "insert"}};
    return line;
  }

  Event& step(TaskId task, EventKind kind, std::uint32_t line, std::uint64_t address = variable) {
    return trace_.events.emplace_back(Event{.pc = line,
                                            .address = address,
                                            .size = 8,
                                            .stack = stack_at(line),
                                            .task = task,
                                            .kind = kind,
                                            .has_values = true});
  }

  /// Thread 1's whole call, which interrupts thread 0's.
  void interrupt() {
    call(1);
    step(1, EventKind::store, 9).after = 8;
    ret(1);
  }

  Explanation explanation(FailureKind kind = FailureKind::violation) {
    TextSource history("history", R"({"hindsight":1,"model":"set"}
        {"thread":0,"op":"insert","key":2,"result":true,"call":0,"return":3}
        {"thread":1,"op":"contains","key":2,"result":false,"call":1,"return":2})");
    Schedule schedule;
    for (const Event& event : trace_.events) schedule.path.push_back({event.task, event.kind});
    SavedRound round{.history = read_history(history).history,
                     .scenario = Scenario{.threads = {{}, {}}},
                     .failure = Failure{kind},
                     .schedule = schedule,
                     .trace = trace_};
    narrate(round, {.fails = fails_});
    return round.explanation;
  }

  /// The round fails if thread 1's store comes between thread 0's load and its cas.
  void fail_if_interrupted_before_cas() {
    fails_ = [](const Schedule& schedule) {
      std::string letters;
      for (const PathStep& step : schedule.path) letters += static_cast<char>(step.kind);
      const auto at = [&](EventKind kind) { return letters.find(static_cast<char>(kind)); };
      return at(EventKind::load) < at(EventKind::store) &&
             at(EventKind::store) < at(EventKind::cas);
    };
  }

  /// Thread 0 loads, is interrupted, and fails a cas.
  void lose_a_race(std::uint64_t unrelated_steps = 0) {
    call(0);
    step(0, EventKind::load, 3).before = 7;
    for (std::uint64_t i = 1; i <= unrelated_steps; ++i)
      step(0, EventKind::read, 5, variable + 8 * i);
    interrupt();
    Event& cas = step(0, EventKind::cas, 4);
    cas.before = 8;
    cas.after = 7;
    cas.failed = true;
    ret(0);
  }

  /// "THREAD LINE TEXT" for each row, where a row that is no step has line 0.
  std::vector<std::string> rows(FailureKind kind = FailureKind::violation) {
    std::vector<std::string> texts;
    for (const TraceRow& row : explanation(kind).rows)
      texts.push_back(fmt::format("{} {} {}{}", row.thread.back(), row.frame.line, row.text,
                                  row.at_fault ? "  <==" : ""));
    return texts;
  }

  TemporaryFolder folder_{system_temporary_folder()};
  std::string source_ = folder_.path() / "list.hpp";
  Trace trace_{.stacks = {{}}};
  ScheduleTrial fails_;
};

TEST_F(Narrating, ARoundWithoutATraceHasNoRows) {
  SavedRound round{.failure = Failure{}};
  narrate(round, {});
  EXPECT_THAT(round.explanation.rows, IsEmpty());
}

TEST_F(Narrating, ItKeepsTheStepsByWhichThreadsMetAndCountsTheRest) {
  lose_a_race(1000);
  EXPECT_THAT(rows(),
              ElementsAre("0 0 insert(2) begins", "0 3 load   variable#1 = 7",
                          "1 0 contains(2) -> false", "1 9 store  variable#1 = 8",
                          "0 4 cas    variable#1: failed, is 8 not 7", "0 0 insert(2) -> true"));
  EXPECT_EQ(explanation().left_out, 1000U);
  EXPECT_EQ(explanation().all_rows.size(), 1006U);
}

TEST_F(Narrating, TheCauseIsThePauseWithoutWhichTheRoundPasses) {
  lose_a_race(10);
  fail_if_interrupted_before_cas();
  EXPECT_EQ(explanation().cause,
            "Thread 0 paused after list.hpp:3. Meanwhile thread 1, in insert, changed variable#1, "
            "which thread 0 had read and then read again.");
  EXPECT_THAT(rows(), Contains("1 9 store  variable#1 = 8  <=="));
}

TEST_F(Narrating, NoCauseIsClaimedThatTheExperimentsDidNotShow) {
  lose_a_race();
  for (const std::optional<bool> answer : {std::optional(true), std::optional(false), {}}) {
    fails_ = [&](const Schedule& /*schedule*/) { return answer; };
    EXPECT_EQ(explanation().cause, "");
    EXPECT_THAT(rows(), Each(Not(HasSubstr("<=="))));
  }
}

TEST_F(Narrating, AStaleReadIsMarkedAndNamesTheStoreThatItMissed) {
  call(0);
  interrupt();
  step(0, EventKind::load, 3).before = 7;
  ret(0);
  trace_.events.at(4).weakness = Weakness::stale_read;
  trace_.events.at(4).newer_store = 2;
  EXPECT_THAT(rows(), Contains("0 3 load   variable#1 = 7 (relaxed, stale)  <=="));
  EXPECT_THAT(rows(), Contains("1 9 store  variable#1 = 8 (relaxed)"));
  EXPECT_EQ(explanation().cause,
            "Thread 0's load of variable#1 at list.hpp:3 was stale: it missed thread 1's store at "
            "list.hpp:9.");
}

TEST_F(Narrating, TheStepAtFaultIsMarkedAndSurvivesTheCut) {
  call(0);
  call(1);
  for (std::uint64_t i = 0; i < 400; ++i) {
    const Event& event = step(i % 2 == 0 ? 0 : 1, EventKind::read, 3, i == 200 ? 16 : variable + i);
    if (i == 200)
      trace_.reported.push_back({event, static_cast<std::uint32_t>(trace_.events.size())});
  }
  const std::vector<std::string> shown = rows(FailureKind::use_after_free);
  EXPECT_LT(shown.size(), 30U);
  EXPECT_THAT(shown, Contains("0 3 read   null+16 = 0  <=="));
  EXPECT_EQ(explanation(FailureKind::use_after_free).stacks.at(0).step, "read");
}

TEST_F(Narrating, ABlockIsNamedAfterTheLineThatAllocatedIt) {
  constexpr std::uint64_t node = 0x9000;
  trace_.allocations.push_back({.address = node, .size = 16, .stack = stack_at(1)});
  call(0);
  step(0, EventKind::load, 2);
  step(0, EventKind::store, 2).after = node | 1U;
  Event& first_write = step(0, EventKind::write, 3, node + 8);
  first_write.before = 0xA5A5'A5A5'A5A5'A5A5;
  first_write.after = 42;
  ret(0);
  EXPECT_THAT(rows(), ElementsAre("0 0 insert(2) -> true", "0 2 load   variable#1 = null",
                                  "0 2 store  variable#1 = Node#1|1", "0 3 write  Node#1+8 = 42"));
  EXPECT_EQ(explanation().sources.at(source_).at(2), "head.store(node);");
}

TEST_F(Narrating, ACrashHasTheStacksOfUnfinishedThreadsAndAViolationHasNone) {
  call(0);
  trace_.last_stacks[0] = step(0, EventKind::load, 3).stack;
  EXPECT_EQ(explanation(FailureKind::crash).stacks.at(0).heading(), "The stack of thread 0");
  EXPECT_THAT(explanation(FailureKind::violation).stacks, IsEmpty());
}

TEST(ObjectNames, TakeTheirTypeFromTheLineThatAllocates) {
  EXPECT_EQ(allocated_type("auto* n = new list::Node{key};"), "Node");
  EXPECT_EQ(allocated_type("p = std::make_unique<Bucket<4>>();"), "Bucket");
  EXPECT_EQ(allocated_type("n = malloc(sizeof(struct node));"), "node");
  EXPECT_EQ(allocated_type("renew (lease);"), "");
}

}  // namespace
}  // namespace hindsight
