#include "workloads/collection_rules.hpp"

#include <gmock/gmock.h>

#include <set>

#include "checkers/models/collections.hpp"
#include "workloads/family.hpp"
#include "workloads/generator.hpp"
#include "workloads/replayed.hpp"
#include "workloads/simpler.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight::testing {
namespace {

/// Runs a scenario on a correct collection under every schedule, and every failure that its
/// promises allow, keeping only the number of values.
class EverySchedule {
 public:
  EverySchedule(const Scenario& scenario, const Capabilities& can, std::int64_t real_capacity)
      : can_(can), capacity_(real_capacity) {
    std::set<std::int64_t> counts{0};
    for (const auto& phase : {std::vector<Steps>{scenario.setup}, scenario.threads,
                              std::vector<Steps>{scenario.closing}}) {
      seen_.clear();
      ends_.clear();
      for (const std::int64_t held : counts)
        explore(phase, std::vector<std::size_t>(phase.size()), held);
      counts = ends_;
    }
  }

  bool deadlocks = false;
  bool overfills = false;
  bool blocks = false;

 private:
  [[nodiscard]] bool is_weak(const Step& step) const {
    return step.adds() ? can_.promises.weak_full : can_.promises.weak_empty;
  }

  [[nodiscard]] bool has_what_it_needs(const Step& step, std::int64_t held) const {
    return step.adds() ? held < capacity_ : held > 0;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  void explore(const std::vector<Steps>& threads, const std::vector<std::size_t>& done,
               std::int64_t held) {
    if (!seen_.emplace(done, held).second) return;
    bool is_over = true;
    bool can_move = false;
    for (std::size_t i = 0; i < threads.size(); ++i) {
      if (done[i] == threads[i].size()) continue;
      is_over = false;
      const Step& step = threads[i][done[i]];
      const bool can_succeed = has_what_it_needs(step, held);
      blocks = blocks || (step.waits() && !can_succeed);
      if (step.waits() && !can_succeed) continue;
      can_move = true;
      const bool can_fail = !step.waits() && can_.with_results.has(step.kind);
      overfills = overfills || (!can_succeed && !can_fail);
      std::vector<std::size_t> next = done;
      ++next[i];
      if (can_succeed) explore(threads, next, held + (step.adds() ? 1 : -1));
      if (!can_succeed || (can_fail && is_weak(step) && threads.size() > 1))
        explore(threads, next, held);
    }
    if (is_over) ends_.insert(held);
    deadlocks = deadlocks || (!is_over && !can_move);
  }

  const Capabilities& can_;
  std::int64_t capacity_;
  std::set<std::pair<std::vector<std::size_t>, std::int64_t>> seen_;
  std::set<std::int64_t> ends_;
};

Capabilities some_queue(Random& random) {
  using enum OpKind;
  Capabilities can{.model = &models::queue};
  for (const auto& [plain, waiting] : {std::pair(push, wait_push), std::pair(pop, wait_pop)}) {
    const int which = random.below(3);
    if (which != 0) can.operations.add(plain);
    if (which != 1) can.operations.add(waiting);
  }
  for (const OpKind kind : {pop, wait_pop, push}) {
    if (can.operations.has(kind) && (kind != push || random.one_in(2))) can.with_results.add(kind);
  }
  can.promises.capacity = random.between(1U, 3U);
  can.promises.weak_empty = random.one_in(3);
  can.promises.weak_full = random.one_in(3);
  if (random.one_in(3)) can.max_producers = 1;
  if (random.one_in(3)) can.max_consumers = 1;
  return can;
}

TEST(CollectionRules, NoScenarioNorAnySimplerOneCanDeadlockOrOverfillACorrectQueue) {
  int blocking = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Capabilities can = some_queue(random);
    const auto is_safe = [&](const Scenario& scenario) {
      const EverySchedule run(scenario, can, can.promises.capacity);
      EXPECT_FALSE(run.deadlocks || run.overfills) << seed;
      EXPECT_EQ(family_of(can)->broken_restriction(scenario), std::nullopt) << seed;
      return run.blocks;
    };
    Generator generator({.operations = 4, .scale = Scale::tiny}, can, seed);
    Scenario scenario;
    for (std::uint64_t round = 0; round < 10; ++round) {
      generator.generate(round, scenario);
      blocking += is_safe(scenario) ? 1 : 0;
    }
    simplify(scenario, is_safe, [&](Scenario& candidate) { family_of(can)->mend(candidate); });
  }
  EXPECT_GT(blocking, 500);
}

TEST(CollectionRules, ThreadsKeepToTheirRoles) {
  using enum OpKind;
  Capabilities ring = only(&models::queue, {push, pop});
  ring.max_producers = 1;
  ring.max_consumers = 2;
  for (const Capabilities& can : {ring, only(&models::work_deque, {push, pop, steal})}) {
    Generator generator({}, can, 1);
    Scenario scenario;
    std::size_t most_consumers = 0;
    for (std::uint64_t round = 0; round < 300; ++round) {
      generator.generate(round, scenario);
      std::size_t consumers = 0;
      for (const Steps& steps : scenario.threads) {
        const bool is_first = &steps == scenario.threads.data();
        for (const Step& step : steps) {
          ASSERT_TRUE(is_first ? step.kind != steal
                               : step.kind == (can.model == ring.model ? pop : steal));
        }
        consumers += std::ranges::all_of(steps, &Step::adds) ? 0U : 1U;
      }
      most_consumers = std::max(most_consumers, consumers);
    }
    EXPECT_TRUE(can.model == ring.model ? most_consumers == 2 : most_consumers > 2);
  }
}

TEST(CollectionRules, AScenarioFromAFileThatCouldWaitForEverIsRefused) {
  using enum OpKind;
  Scenario scenario{.threads = {{{push, 0, 0, 7}}, {{pop}}, {{wait_pop}}}};
  EXPECT_THAT(
      [&] {
        fit(scenario, only(&models::queue, {push, pop, wait_pop}));
      },
      ::testing::ThrowsMessage<std::exception>(::testing::HasSubstr("may wait for ever")));
}

}  // namespace
}  // namespace hindsight::testing
