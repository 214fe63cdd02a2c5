#include "workloads/family.hpp"

#include <gmock/gmock.h>

#include <set>

#include "checkers/models/collections.hpp"
#include "workloads/contents.hpp"
#include "workloads/generator.hpp"
#include "workloads/races.hpp"
#include "workloads/replayed.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight::testing {
namespace {

using enum OpKind;

/// Runs the scenario in one random interleaving, and counts its inserts. Each must find its key
/// absent.
std::size_t count_unique_inserts(const Scenario& scenario, Contents contents, Random& random) {
  std::size_t inserts = 0;
  const auto run = [&](const Step& step) {
    inserts += step.kind == insert ? 1 : 0;
    EXPECT_FALSE(step.kind == insert && contents.find(step.key) != nullptr) << step.key;
    contents.apply(step);
  };
  std::ranges::for_each(scenario.setup, run);
  inserts = 0;
  std::vector<std::size_t> turns;
  for (std::size_t thread = 0; thread < scenario.threads.size(); ++thread)
    turns.insert(turns.end(), scenario.threads[thread].size(), thread);
  random.shuffle(std::span(turns));
  std::vector<std::size_t> done(scenario.threads.size());
  for (const std::size_t thread : turns) run(scenario.threads[thread][done[thread]++]);
  std::ranges::for_each(scenario.closing, run);
  return inserts;
}

TEST(Restrictions, NoScheduleOfAGeneratedRoundInsertsAKeyThatIsPresent) {
  for (Capabilities can : {with_every_promise(&models::map), only(&models::set, {insert, contains}),
                           all_of_model(&models::set)}) {
    can.unique_inserts = true;
    Generator generator({}, can, 1);
    Random random(1);
    std::size_t inserts = 0;
    Scenario scenario;
    for (std::uint64_t round = 0; round < 500; ++round) {
      generator.generate(round, scenario);
      ASSERT_EQ(family_of(can)->broken_restriction(scenario), std::nullopt);
      inserts += count_unique_inserts(scenario, {}, random);
    }
    EXPECT_GT(inserts, 200);
  }
}

TEST(Restrictions, ScriptsAndRacesKeepThemToo) {
  Capabilities can = with_every_promise(&models::map);
  can.unique_inserts = true;
  can.promises.alone.add(erase);
  can.promises.alone.add(clear);
  Random random(2);
  const Script script = write_script({300, key_limit, 3, false, 2}, can);
  count_unique_inserts({.setup = script.steps}, {}, random);
  Contents contents;
  std::set<OpKind> raced;
  for (std::size_t index = 0; index < script.steps.size(); contents.apply(script.steps[index++])) {
    Scenario scenario;
    Target target{script, index, contents};
    target.clusters.push_back(draw_probed_keys(target, random));
    draw_race(target, static_cast<RaceShape>(index % 4), 3, {}, can, random, scenario);
    count_unique_inserts(scenario, contents, random);
    for (const Steps& steps : scenario.threads) {
      for (const Step& step : steps) raced.insert(step.kind);
    }
  }
  EXPECT_EQ(raced.size(), can.model->operations.size() - 2);
  EXPECT_FALSE(raced.contains(erase) || raced.contains(clear));
}

TEST(Restrictions, NoRoundOrScriptMayAddMoreThanIsAllowedAndEachThreadGetsAShare) {
  for (Capabilities can : {with_every_promise(&models::map), only(&models::set, {insert}),
                           only(&models::queue, {push, pop, wait_pop})}) {
    can.max_keys = can.max_additions = 24;
    const auto additions = [](const Steps& steps) {
      return std::ranges::count_if(steps, &Step::may_add);
    };
    Generator generator({}, can, 1);
    Scenario scenario;
    int full_and_shared = 0;
    for (std::uint64_t round = 0; round < 500; ++round) {
      generator.generate(round, scenario);
      ASSERT_EQ(family_of(can)->broken_restriction(scenario), std::nullopt);
      auto total = additions(scenario.setup) + additions(scenario.closing);
      for (const Steps& steps : scenario.threads) total += additions(steps);
      ASSERT_LE(total, 24);
      if (total == 24 && std::ranges::count_if(scenario.threads, additions) > 1) ++full_and_shared;
    }
    EXPECT_GT(full_and_shared, 5);
    EXPECT_EQ(additions(write_script({40, key_limit, 2, false, 1}, can).steps), 24);
  }
}

TEST(Restrictions, AnOperationThatIsPromisedAloneRunsOnlyBeforeAndAfterTheThreads) {
  Capabilities can = with_every_promise(&models::set);
  can.promises.stated.add(erase);
  for (const OpKind kind : {erase, size, clear}) can.promises.alone.add(kind);
  for (const WorkloadInfo& workload : all_workloads()) {
    Generator generator({workload.kind}, can, 1);
    std::set<OpKind> alone;
    Scenario scenario;
    for (std::uint64_t round = 0; round < 100; ++round) {
      generator.generate(round, scenario);
      ASSERT_EQ(family_of(can)->broken_restriction(scenario), std::nullopt) << workload.name;
      for (const Step& step : scenario.closing) alone.insert(step.kind);
      Scenario fitted = scenario;
      fit(fitted, can);
      ASSERT_EQ(fitted, scenario);
    }
    EXPECT_THAT(alone, ::testing::IsSupersetOf({erase, size, clear})) << workload.name;
  }
}

TEST(Restrictions, ScansStartAtKeysAndBetweenThem) {
  Generator generator({}, with_every_promise(&models::set), 1);
  std::array<int, 2> by_whether_a_key{};
  Scenario scenario;
  for (std::uint64_t round = 0; round < 300; ++round) {
    generator.generate(round, scenario);
    for (const Step& step : scenario.threads[0]) {
      if (step.kind == scan)
        ++by_whether_a_key.at(std::ranges::count(scenario.closing, Step{contains, step.key}));
    }
  }
  EXPECT_THAT(by_whether_a_key, ::testing::Each(::testing::Gt(20)));
}

TEST(Restrictions, AScenarioFromAFileIsRefusedIfItBreaksOne) {
  Capabilities can = all_of_model(&models::set);
  can.unique_inserts = true;
  EXPECT_EQ(family_of(can)->broken_restriction(
                {.setup = {{insert, 2}}, .threads = {{{erase, 2}, {insert, 2}}, {{erase, 2}}}}),
            std::nullopt);
  EXPECT_NE(family_of(can)->broken_restriction(
                {.setup = {{insert, 2}}, .threads = {{{erase, 2}}, {{insert, 2}}}}),
            std::nullopt);
  can.promises.alone.add(erase);
  EXPECT_EQ(family_of(can)->broken_restriction({.threads = {{{contains, 2}}, {{erase, 2}}}}),
            "calls 'erase' on thread 1, and the structure allows that only alone");
}

}  // namespace
}  // namespace hindsight::testing
