// The engine's rules for assembly against x86-TSO's store buffers, run by brute force.
#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <set>

#include "harness/controlled/memory_model/engine.hpp"
#include "harness/controlled/process/sites.hpp"
#include "workloads/random.hpp"

namespace hindsight {
namespace {

struct TsoStep {
  EventKind kind{};  // of assembly, but for `read` and `write`, which are ordinary
  std::size_t word = 0;
  long value = 0;  // unique
};
using TsoProgram = std::vector<std::vector<TsoStep>>;
using TsoWords = std::array<long, 2>;

struct TsoMachine {
  explicit TsoMachine(const TsoProgram& program) : done(program.size()), buffers(program.size()) {}

  std::vector<std::size_t> done;
  std::vector<std::vector<std::pair<std::size_t, long>>> buffers;
  TsoWords memory{};
  std::array<long, 16> found{};  // by the value of the step that read it

  auto operator<=>(const TsoMachine&) const = default;  // NOLINT(modernize-use-nullptr)
  [[nodiscard]] auto outcome() const { return std::pair(found, memory); }
};
using TsoOutcomes = std::set<std::pair<std::array<long, 16>, TsoWords>>;

TsoProgram random_tso_program(Random& random, bool has_ordinary) {
  using enum EventKind;
  constexpr std::array kinds{load, load, load, store, store, store, update, fence, read, write};
  TsoProgram program(random.between(2U, 4U));
  long value = 0;
  for (std::vector<TsoStep>& thread : program) {
    thread.resize(program.size() == 2 ? 4 : 2);
    for (TsoStep& step : thread)
      step = {kinds.at(random.below(kinds.size() - (has_ordinary ? 0 : 2))), random.below(2U),
              ++value};
  }
  return program;
}

/// False if the thread must first drain its buffer.
bool take_tso_step(TsoMachine& machine, std::size_t thread, const TsoStep& step) {
  auto& buffer = machine.buffers[thread];
  long& found = machine.found.at(static_cast<std::size_t>(step.value));
  ++machine.done[thread];
  if (step.kind == EventKind::store || step.kind == EventKind::write) {
    buffer.emplace_back(step.word, step.value);
  } else if (step.kind == EventKind::load || step.kind == EventKind::read) {
    found = machine.memory.at(step.word);
    for (const auto& [word, value] : buffer) found = word == step.word ? value : found;
  } else {
    if (step.kind == EventKind::update)
      found = std::exchange(machine.memory.at(step.word), step.value);
    return buffer.empty();
  }
  return true;
}

TsoOutcomes outcomes_by_brute_force(const TsoProgram& program) {
  TsoOutcomes outcomes;
  std::set<TsoMachine> seen;
  for (std::vector waiting{TsoMachine(program)}; !waiting.empty();) {
    const TsoMachine machine = std::move(waiting.back());
    waiting.pop_back();
    if (!seen.insert(machine).second) continue;
    const std::size_t before = waiting.size();
    for (std::size_t thread = 0; thread < program.size(); ++thread) {
      TsoMachine next = machine;
      if (machine.done[thread] < program[thread].size() &&
          take_tso_step(next, thread, program[thread][machine.done[thread]]))
        waiting.push_back(next);
      if (machine.buffers[thread].empty()) continue;
      auto& buffer = waiting.emplace_back(machine).buffers[thread];
      waiting.back().memory.at(buffer.front().first) = buffer.front().second;
      buffer.erase(buffer.begin());
    }
    if (waiting.size() == before) outcomes.insert(machine.outcome());
  }
  return outcomes;
}

/// Returns whether it was stale.
bool take_step_in_engine(Engine& engine, TaskId task, const TsoStep& step, TsoMachine& machine,
                         Random& random) {
  long& word = machine.memory.at(step.word);
  Event event = event_at(step.kind, nullptr, &word, sizeof word);
  event.task = task;
  if (!event.is_ordinary()) event.origin = Origin::assembly;
  event.order = __ATOMIC_SEQ_CST;
  if (step.kind == EventKind::load) event.order = __ATOMIC_ACQUIRE;
  if (step.kind == EventKind::store) event.order = __ATOMIC_RELEASE;
  const std::size_t older = event.is_atomic() ? engine.offer(event, {}).older : 0;
  const auto option = static_cast<std::uint32_t>(random.below(older + 1));
  if (option > 0) engine.take(event, Weakness::stale_read, option);
  if (!event.writes() || step.kind == EventKind::update)
    machine.found.at(static_cast<std::size_t>(step.value)) = word;
  if (event.writes() && step.kind != EventKind::fence) word = step.value;
  engine.acquire(event);
  engine.release(event);
  return option > 0;
}

TEST(StoreBuffers, AssemblyHasOnlyOutcomesThatTsoAllowsAndMostOfThem) {
  const auto engine = std::make_unique<Engine>();
  Random random(1);
  std::size_t allowed_in_all = 0;
  std::size_t reached_in_all = 0;
  std::size_t only_by_stale_reads = 0;
  for (int number = 0; number < 120; ++number) {
    const bool has_ordinary = number % 2 == 1;
    const TsoProgram program = random_tso_program(random, has_ordinary);
    const TsoOutcomes allowed = outcomes_by_brute_force(program);
    TsoOutcomes reached;
    TsoOutcomes sequential;
    for (int round = 0; round < 1500; ++round) {
      TsoMachine machine(program);
      std::vector<TaskId> order;
      engine->start_round({.memory_model = MemoryModel::cxx20});
      for (TaskId task = 0; task < static_cast<TaskId>(program.size()); ++task) {
        if (task > 0) engine->start_thread(0, task);
        for (std::size_t i = 0; i < program[task].size(); ++i)
          order.insert(order.begin() + random.below(std::ssize(order) + 1), task);
      }
      bool was_stale = false;
      for (const TaskId task : order)
        was_stale |= take_step_in_engine(*engine, task, program[task][machine.done[task]++],
                                         machine, random);
      ASSERT_TRUE(allowed.contains(machine.outcome())) << number << " " << round;
      reached.insert(machine.outcome());
      if (!was_stale) sequential.insert(machine.outcome());
    }
    only_by_stale_reads += reached.size() - sequential.size();
    allowed_in_all += has_ordinary ? 0 : allowed.size();
    reached_in_all += has_ordinary ? 0 : reached.size();
  }
  EXPECT_GT(reached_in_all, allowed_in_all * 85 / 100);
  EXPECT_GT(only_by_stale_reads, 10U);
}

}  // namespace
}  // namespace hindsight
