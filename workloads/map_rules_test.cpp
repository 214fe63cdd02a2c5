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

/// Runs the scenario in one random interleaving, and counts the threads' calls of `limited`. An
/// insert must find its key absent, and an erase must find it present.
std::size_t count_limited(OpKind limited, const Scenario& scenario, const Capabilities& can,
                          Contents contents, Random& random) {
  std::size_t calls = 0;
  const auto run = [&](const Step& step) {
    calls += step.kind == limited ? 1 : 0;
    EXPECT_FALSE(step.kind == limited && (contents.find(step.key) != nullptr) != (limited == erase))
        << step.key;
    contents.apply(step, can);
  };
  std::ranges::for_each(scenario.setup, run);
  calls = 0;
  std::vector<std::size_t> turns;
  for (std::size_t thread = 0; thread < scenario.threads.size(); ++thread)
    turns.insert(turns.end(), scenario.threads[thread].size(), thread);
  random.shuffle(std::span(turns));
  std::vector<std::size_t> done(scenario.threads.size());
  for (const std::size_t thread : turns) run(scenario.threads[thread][done[thread]++]);
  std::ranges::for_each(scenario.closing, run);
  return calls;
}

constexpr std::array presence_limits{std::pair{insert, &Capabilities::unique_inserts},
                                     std::pair{erase, &Capabilities::present_erases}};

TEST(Restrictions, NoScheduleOfAGeneratedRoundInsertsAPresentKeyOrErasesAnAbsentOne) {
  for (const auto& [limited, limit] : presence_limits) {
    for (Capabilities can :
         {with_every_promise(&models::map), only(&models::set, {insert, limited, contains}),
          all_of_model(&models::set)}) {
      can.*limit = true;
      Generator generator({}, can, 1);
      Random random(1);
      std::size_t calls = 0;
      Scenario scenario;
      for (std::uint64_t round = 0; round < 2500; ++round) {
        generator.generate(round, scenario);
        ASSERT_EQ(family_of(can)->broken_restriction(scenario), std::nullopt);
        calls += count_limited(limited, scenario, can, {}, random);
      }
      EXPECT_GT(calls, 200);
    }
  }
}

/// The operations that the races around each step of a script call.
std::set<OpKind> raced_in_script(OpKind limited, const Capabilities& can) {
  Random random(2);
  const Script script = write_script({300, key_limit, 3, false, 2}, can);
  count_limited(limited, {.setup = script.steps}, can, {}, random);
  Contents contents;
  std::set<OpKind> raced;
  for (std::size_t index = 0; index < script.steps.size();
       contents.apply(script.steps[index++], can)) {
    Scenario scenario;
    Target target{script, index, contents};
    target.clusters.push_back(draw_probed_keys(target, random));
    draw_race(target, static_cast<RaceShape>(index % 4), 3, {}, can, random, scenario);
    count_limited(limited, scenario, can, contents, random);
    for (const Steps& steps : scenario.threads) {
      for (const Step& step : steps) raced.insert(step.call());
    }
  }
  return raced;
}

TEST(Restrictions, ScriptsAndRacesKeepThemToo) {
  for (const auto& [limited, limit] : presence_limits) {
    Capabilities can = with_every_promise(&models::map);
    can.*limit = true;
    for (const OpKind kind : {take, clear}) can.promises.alone.add(kind);
    const std::set<OpKind> raced = raced_in_script(limited, can);
    for (const Signature& operation : can.model->operations) {
      if (operation.kind == release_snapshot) continue;  // a race ends with that in any case
      EXPECT_EQ(raced.contains(operation.kind), can.may_overlap(operation.kind)) << operation.name;
    }
  }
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
