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
using ::testing::ElementsAre;
using ::testing::IsEmpty;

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
                                            .stack = stack_at(line),
                                            .task = task,
                                            .kind = kind,
                                            .size = 8});
  }

  /// Thread 1's whole call, which interrupts thread 0's.
  void interrupt() {
    call(1);
    step(1, EventKind::load, 9);
    ret(1);
  }

  Explanation explanation(FailureKind kind = FailureKind::violation) {
    TextSource history = TextSource::from_memory("history", R"({"hindsight":1,"model":"set"}
        {"thread":0,"op":"insert","key":2,"result":true,"call":0,"return":3}
        {"thread":1,"op":"contains","key":2,"result":false,"call":1,"return":2})");
    return narrate({.history = read_history(history).history,
                    .scenario = Scenario{.threads = {{}, {}}},
                    .failure = Failure{kind},
                    .trace = trace_});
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
};

TEST_F(Narrating, ARoundWithoutATraceHasNoRows) {
  EXPECT_THAT(narrate({.failure = Failure{}}).rows, IsEmpty());
}

TEST_F(Narrating, AnInterruptedCallShowsItsStepsAndAWholeOneIsARow) {
  call(0);
  step(0, EventKind::load, 3).before = 7;
  interrupt();
  Event& cas = step(0, EventKind::cas, 4);
  cas.before = 8;
  cas.after = 7;
  cas.failed = true;
  ret(0);
  EXPECT_THAT(
      rows(),
      ElementsAre("0 0 insert(2) begins", "0 3 load   variable#1 = 7", "1 0 contains(2) -> false",
                  "0 4 cas    variable#1: failed, is 8 not 7", "0 0 insert(2) -> true"));
}

TEST_F(Narrating, ALoopIsShownTwiceAndThenCounted) {
  call(0);
  for (int i = 0; i < 1000; ++i) step(0, EventKind::load, 3);
  interrupt();
  ret(0);
  EXPECT_THAT(rows(), ElementsAre("0 0 insert(2) begins", "0 3 load   variable#1 = 0",
                                  "0 3 load   variable#1 = 0",
                                  "0 0 (loops: 998 more steps like those above)",
                                  "1 0 contains(2) -> false", "0 0 insert(2) -> true"));
}

TEST_F(Narrating, ALongRunKeepsItsEndAndTheLastStepOfEachLine) {
  call(0);
  for (std::uint64_t i = 0; i < 40; ++i)
    step(0, EventKind::load, i < 10 ? 3 : 4, variable + 8 * i).before = i;
  interrupt();
  ret(0);
  EXPECT_THAT(rows(), ElementsAre("0 0 insert(2) begins",
                                  "0 0 (40 steps, of which the last from each line:)",
                                  "0 3 load   variable#1 = 9", "0 4 load   variable#2 = 36",
                                  "0 4 load   variable#3 = 37", "0 4 load   variable#4 = 38",
                                  "0 4 load   variable#5 = 39", "1 0 contains(2) -> false",
                                  "0 0 insert(2) -> true"));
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
  EXPECT_LT(shown.size(), 130U);
  EXPECT_THAT(shown, Contains("0 3 read   null+16 = 0  <=="));
  EXPECT_EQ(explanation(FailureKind::use_after_free).stacks.at(0).step, "read");
}

TEST_F(Narrating, ABlockIsNamedAfterTheLineThatAllocatedIt) {
  constexpr std::uint64_t node = 0x9000;
  trace_.allocations.push_back({.address = node, .size = 16, .stack = stack_at(1)});
  call(0);
  step(0, EventKind::load, 2);
  step(0, EventKind::store, 2).after = node | 1U;
  step(0, EventKind::write, 3, node + 8).after = 42;
  ret(0);
  EXPECT_THAT(rows(), ElementsAre("0 0 insert(2) begins", "0 2 load   variable#1 = null",
                                  "0 2 store  variable#1 = Node#1|1", "0 3 write  Node#1+8 = 42",
                                  "0 0 insert(2) -> true"));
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
