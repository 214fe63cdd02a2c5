#include "workloads/generator.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "workloads/testing/capabilities.hpp"

namespace hindsight {
namespace {

using testing::all_of_model;
using testing::only;

std::vector<Scenario> rounds(const Workload& workload, const Capabilities& can,
                             std::uint64_t count) {
  Generator generator(workload, can, 7);
  std::vector<Scenario> scenarios(count);
  for (std::uint64_t round = 0; round < count; ++round) generator.generate(round, scenarios[round]);
  return scenarios;
}

Steps client_steps(const Scenario& scenario) {
  Steps steps;
  for (const Steps& thread : scenario.threads) {
    steps.insert(steps.end(), thread.begin(), thread.end());
  }
  return steps;
}

Steps all_steps(const Scenario& scenario) {
  Steps steps = client_steps(scenario);
  steps.insert(steps.end(), scenario.setup.begin(), scenario.setup.end());
  steps.insert(steps.end(), scenario.closing.begin(), scenario.closing.end());
  return steps;
}

double share(const Steps& steps, const std::function<bool(const Step&)>& counts) {
  return static_cast<double>(std::count_if(steps.begin(), steps.end(), counts)) /
         static_cast<double>(steps.size());
}

/// The first promise of Generator's that `scenario` breaks.
std::string broken_promise(const Scenario& scenario, const Capabilities& can) {
  std::set<std::int64_t> closed;
  std::set<std::int64_t> values;
  for (const Step& step : scenario.closing) closed.insert(step.key);
  if (closed.size() != scenario.closing.size()) return "a repeated key";
  if (closed.size() > std::min(can.max_keys, 1024U)) return "too many keys";
  if (scenario.threads.size() > std::min(can.max_threads, 16U)) return "too many threads";
  for (const Step& step : all_steps(scenario)) {
    if (!can.operations.has(step.kind)) return "an operation that the structure lacks";
    if (!closed.contains(step.key)) return "a key with no closing read";
    if (step.key < 2 || step.key > 1 << 30) return "a key out of range";
    if (!can.model->signature(step.kind).takes_value()) continue;
    if (step.value < 2 || step.value > 1 << 30) return "a value out of range";
    if (!values.insert(step.value).second) return "a repeated value";
  }
  for (std::size_t thread = 1; can.single_writer && thread < scenario.threads.size(); ++thread) {
    if (share(scenario.threads[thread], [](auto& step) { return step.writes(); }) > 0) {
      return "a second writer";
    }
  }
  return "";
}

TEST(Generator, EveryWorkloadKeepsItsPromisesForEveryKindOfStructure) {
  Capabilities limited = all_of_model(&models::map);
  limited.single_writer = true;
  limited.max_keys = 5;
  limited.max_threads = 3;
  Capabilities lone_writer = only(&models::set, {OpKind::insert, OpKind::erase});
  lone_writer.single_writer = true;
  for (const Capabilities& can :
       {all_of_model(&models::set), all_of_model(&models::map),
        all_of_model(&models::versioned_map), only(&models::set, {OpKind::insert}),
        only(&models::map, {OpKind::put, OpKind::cas}), limited, lone_writer}) {
    for (const WorkloadInfo& workload : all_workloads()) {
      const bool soak = workload.kind == WorkloadKind::soak;
      for (const Scenario& scenario : rounds({workload.kind}, can, soak ? 5 : 200)) {
        ASSERT_EQ(broken_promise(scenario, can), "") << workload.name;
      }
    }
  }
}

TEST(Generator, ARoundDependsOnlyOnItsSeedAndNumber) {
  const Capabilities can = all_of_model(&models::map);
  const std::vector<Scenario> in_order = rounds({}, can, 100);
  Scenario alone;
  Generator({}, can, 7).generate(99, alone);
  EXPECT_EQ(alone, in_order[99]);
  Generator({}, can, 8).generate(99, alone);
  EXPECT_NE(alone, in_order[99]);
}

TEST(Random, MatchesThePublishedSplitMix64) {
  Random random(1234567);
  EXPECT_EQ(random.next(), 6457827717110365317U);
  EXPECT_EQ(random.next(), 3203168211198807973U);
}

TEST(Generator, GivenSizesAreExact) {
  for (const WorkloadInfo& workload : all_workloads()) {
    for (const Scenario& scenario :
         rounds({workload.kind, 64, 3, 2000}, all_of_model(&models::set), 10)) {
      EXPECT_EQ(scenario.threads.size(), 64U);
      EXPECT_EQ(client_steps(scenario).size(), 64U * 3);
      EXPECT_EQ(scenario.closing.size(), 2000U);
    }
  }
}

TEST(Generator, SwarmStartsSmallAndThenVariesEverything) {
  const std::vector<Scenario> scenarios = rounds({}, all_of_model(&models::set), 3000);
  EXPECT_LE(scenarios.front().size(), 20U);
  const auto some = [&](const std::function<bool(const Scenario&)>& holds) {
    return std::any_of(scenarios.begin(), scenarios.end(), holds);
  };
  const auto lacks_erase = [](const Scenario& s) {
    return share(client_steps(s), [](auto& step) { return step.kind == OpKind::erase; }) == 0;
  };
  const auto collides = [](const Scenario& s) {
    return share(s.closing, [](auto& step) { return step.key % 4096 == 0; }) == 1;
  };
  EXPECT_TRUE(some([](auto& s) { return s.threads.size() > 8; }));
  EXPECT_TRUE(some([](auto& s) { return s.closing.size() > 512; }));
  EXPECT_TRUE(some([](auto& s) { return s.closing.size() > 8 && s.setup.empty(); }));
  EXPECT_TRUE(some([&](auto& s) { return client_steps(s).size() > 50 && lacks_erase(s); }));
  EXPECT_TRUE(some([&](auto& s) { return s.closing.size() > 8 && collides(s); }));
}

Scenario long_round(WorkloadKind kind) {
  return rounds({kind, 2, 10'000, 50}, all_of_model(&models::set), 1).front();
}

std::vector<double> key_shares_descending(WorkloadKind kind) {
  std::map<std::int64_t, double> by_key;
  for (const Step& step : client_steps(long_round(kind))) by_key[step.key] += 1.0 / 20'000;
  std::vector<double> shares;
  shares.reserve(by_key.size());
  for (const auto& entry : by_key) shares.push_back(entry.second);
  std::sort(shares.rbegin(), shares.rend());
  return shares;
}

TEST(Generator, KeysAreAsSkewedAsTheWorkloadSays) {
  EXPECT_NEAR(key_shares_descending(WorkloadKind::uniform).front(), 0.02, 0.005);
  EXPECT_NEAR(key_shares_descending(WorkloadKind::hot_key).front(), 0.9, 0.01);
  const std::vector<double> zipf = key_shares_descending(WorkloadKind::zipf);
  EXPECT_NEAR(zipf[0] / zipf[1], 2, 0.2);
  EXPECT_NEAR(zipf[0] / zipf[3], 4, 0.4);
}

TEST(Generator, OperationsAreMixedAsTheWorkloadSays) {
  const auto reads = [](const Step& step) { return !step.writes(); };
  const auto erases = [](const Step& step) { return step.kind == OpKind::erase; };
  EXPECT_NEAR(share(client_steps(long_round(WorkloadKind::read_heavy)), reads), 0.9, 0.01);
  EXPECT_NEAR(share(client_steps(long_round(WorkloadKind::churn)), erases), 0.47, 0.01);

  const Steps grow_drain = long_round(WorkloadKind::grow_drain).threads.front();
  EXPECT_EQ(share({grow_drain.begin(), grow_drain.begin() + 5000}, erases), 0);
  EXPECT_GT(share({grow_drain.begin() + 5000, grow_drain.end()}, erases), 0.8);

  Steps adds = long_round(WorkloadKind::ascending).threads.front();
  std::erase_if(adds, [](const Step& step) { return step.kind != OpKind::insert; });
  EXPECT_TRUE(std::is_sorted(adds.begin(), adds.end(),
                             [](const Step& a, const Step& b) { return a.key < b.key; }));
  EXPECT_LT(adds.front().key, adds.back().key);
}

TEST(Generator, SoakPhasesShareKeysButNotValues) {
  const std::vector<Scenario> phases = rounds({WorkloadKind::soak}, all_of_model(&models::map), 4);
  std::set<std::int64_t> values;
  for (const Scenario& phase : phases) {
    EXPECT_TRUE(phase.setup.empty());
    EXPECT_EQ(phase.closing, phases.front().closing);
    for (const Step& step : client_steps(phase)) {
      EXPECT_TRUE(step.value == 0 || values.insert(step.value).second);
    }
  }
}

TEST(Scenario, MadeSequentialItTakesTurns) {
  const auto step = [](std::int64_t key) { return Step{OpKind::insert, key}; };
  Scenario scenario{.threads = {{step(2)}, {step(3), step(4)}, {step(5)}}};
  merge_threads(scenario);
  EXPECT_EQ(scenario.threads, (std::vector<Steps>{{step(2), step(3), step(5), step(4)}}));
}

}  // namespace
}  // namespace hindsight
