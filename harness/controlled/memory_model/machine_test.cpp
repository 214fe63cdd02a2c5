// Each machine's rules against herd7's outcomes, with no process. A relaxed access is also made as
// a volatile or an ordinary one, which a machine must treat alike.
#include "harness/controlled/memory_model/machine.hpp"

#include <memory>

#include "checkers/base/text.hpp"
#include "harness/controlled/memory_model/testing/litmus_tests.hpp"
#include "harness/controlled/process/sites.hpp"
#include "workloads/random.hpp"

namespace hindsight::testing {
namespace {

class LitmusRound {
 public:
  LitmusRound(Machine& machine, Random& random) : machine_(machine), random_(random) {}

  std::string outcome_of(const std::vector<std::vector<LitmusStep>>& threads) {
    std::vector<TaskId> order;
    std::set<std::size_t> places;
    for (TaskId task = 0; task < static_cast<TaskId>(threads.size()); ++task) {
      if (task > 0) machine_.start_thread(0, task);
      order.insert(order.end(), threads[task].size(), task);
    }
    random_.shuffle(std::span(order));
    std::vector<std::size_t> done(threads.size());
    std::vector<std::string> read(threads.size());
    for (const TaskId task : order) {
      const LitmusStep& step = threads[task][done[task]++];
      if (step.kind != EventKind::fence) places.insert(step.place);
      read[task] += run(task, step);
      machine_.restore_newest();
    }
    std::string outcome = joined(read, "");
    for (const std::size_t place : places) outcome += std::to_string(memory_.at(place));
    return outcome;
  }

 private:
  Event event_for(TaskId task, const LitmusStep& step) {
    Event event = event_at(step.kind, nullptr, &memory_.at(step.place), sizeof(int));
    event.task = task;
    event.order = step.order;
    if (step.order != __ATOMIC_RELAXED ||
        (step.kind != EventKind::load && step.kind != EventKind::store))
      return event;
    if (random_.one_in(4)) {
      event.origin = Origin::volatile_access;
    } else if (random_.one_in(3)) {
      event.kind = step.kind == EventKind::load ? EventKind::read : EventKind::write;
    }
    return event;
  }

  void choose_store(Event& event, const CasTerms& cas) {
    const Offer offer = machine_.offer(event, cas);
    const auto option = static_cast<std::uint32_t>(random_.below(offer.older + offer.early + 1));
    if (option == 0) return;
    const bool is_early = option > offer.older;
    event.weakness = is_early ? Weakness::early_load : Weakness::stale_read;
    if (event.kind == EventKind::store) event.weakness = Weakness::overtaken_store;
    machine_.take(event, event.weakness,
                  static_cast<std::uint32_t>(option - (is_early ? offer.older : 0)));
  }

  /// Returns what it read, if anything.
  std::string run(TaskId task, const LitmusStep& step) {
    Event event = event_for(task, step);
    const bool comes_after_hook = event.is_ordinary() || event.origin == Origin::volatile_access;
    if (step.kind != EventKind::fence && !(comes_after_hook && event.writes()))
      choose_store(event,
                   {step.kind == EventKind::cas ? &step.expected : nullptr, step.failure_order});
    if (comes_after_hook) machine_.observe(event, no_event);
    int& place = memory_.at(step.place);
    const int found = place;
    event.failed = step.kind == EventKind::cas && found != step.expected;
    if (event.failed) event.order = step.failure_order;
    if (event.writes() && step.kind != EventKind::fence) place = step.value;
    if (!comes_after_hook) machine_.observe(event, no_event);
    return step.kind == EventKind::store || step.kind == EventKind::fence ? ""
                                                                          : std::to_string(found);
  }

  Machine& machine_;
  Random& random_;
  alignas(word_size) std::array<int, 4> memory_{};
};

class MachineLitmus : public ::testing::TestWithParam<std::pair<MemoryModel, std::string>> {};

TEST_P(MachineLitmus, NoForbiddenOutcomeOccursAndNearlyAllStaleOnesDo) {
  const auto& [model, field] = GetParam();
  const auto machine = std::make_unique<Machine>();
  Random random(1);
  LitmusScore score;
  for (const nlohmann::json& test : litmus_tests_in("machines.jsonl")) {
    if (!test.contains(field)) continue;
    std::vector<std::vector<LitmusStep>> threads;
    for (const std::vector<std::string> steps : test["threads"])
      threads.emplace_back(steps.begin(), steps.end());
    Outcomes outcomes;
    for (int round = 0; round < 4000; ++round) {
      machine->start_round({.memory_model = model});
      outcomes.insert(LitmusRound(*machine, random).outcome_of(threads));
    }
    score.add(test, test[field], outcomes);
  }
  score.expect_nearly_all_stale_outcomes();
}

INSTANTIATE_TEST_SUITE_P(Machines, MachineLitmus,
                         ::testing::Values(std::pair(MemoryModel::x86_64, "x86"),
                                           std::pair(MemoryModel::armv8, "armv8"),
                                           std::pair(MemoryModel::armv8_ldapr, "armv8_ldapr")),
                         [](const auto& test) { return test.param.second; });

}  // namespace
}  // namespace hindsight::testing
