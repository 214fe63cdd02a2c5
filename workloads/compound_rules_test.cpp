#include "workloads/compound_rules.hpp"

#include <gmock/gmock.h>

#include <set>

#include "checkers/models/collections.hpp"
#include "workloads/generator.hpp"
#include "workloads/simpler.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight::testing {
namespace {

std::optional<std::string> broken_compound_rule(Scenario scenario) {
  return keep_compound_rules(scenario, Orphans::dropped);
}

TEST(CompoundRules, AKeyIsInABatchOnceAndASnapshotBelongsToItsThread) {
  const Step write{.kind = OpKind::put, .key = 3, .value = 100, .batch = 1};
  const Step take{.kind = OpKind::snapshot, .snapshot = 1};
  const Step read{.kind = OpKind::snapshot_get, .key = 3, .snapshot = 1};
  const Step release{.kind = OpKind::release_snapshot, .snapshot = 1};
  EXPECT_EQ(broken_compound_rule({.setup = {write, write}}), "has key 3 twice in one batch");
  EXPECT_EQ(broken_compound_rule({{take}, {{read}, {take, release}}, {read}}), std::nullopt);
  for (const Scenario& orphaned : {Scenario{{take}, {{}, {read}}}, Scenario{{take, release, read}},
                                   Scenario{{take, {OpKind::reopen}, read}}})
    EXPECT_EQ(broken_compound_rule(orphaned), "uses snapshot 1, which that thread does not hold");
}

TEST(CompoundRules, RoundsHaveBatchesOfManySizesAndSnapshotsThatOutliveWrites) {
  for (const Model* model : std::array<const Model*, 2>{&models::map, &models::queue}) {
    const Capabilities can = with_every_promise(model);
    Generator generator({}, can, 1);
    std::map<OpKind, std::set<std::size_t>> sizes;
    int reads_after_writes = 0;
    Scenario scenario;
    for (std::uint64_t round = 0; round < 500; ++round) {
      generator.generate(round, scenario);
      ASSERT_EQ(broken_compound_rule(scenario), std::nullopt);
      bool is_overwritten = false;
      for (std::span<const Step> left = scenario.threads[0]; !left.empty();) {
        const Step& step = left.front();
        if (step.batch != 0) sizes[step.call()].insert(first_call(left).size());
        is_overwritten = step.writes() || (is_overwritten && step.kind != OpKind::snapshot);
        reads_after_writes += is_overwritten && step.kind == OpKind::snapshot_get ? 1 : 0;
        left = left.subspan(first_call(left).size());
      }
    }
    ASSERT_EQ(sizes.size(), 2);
    for (const auto& [kind, seen] : sizes) EXPECT_THAT(seen, ::testing::IsSupersetOf({1, 2, 3, 5}));
    EXPECT_EQ(reads_after_writes > 20, model == &models::map);
  }
}

TEST(CompoundRules, ShrinkingTriesOnlyScenariosThatKeepThem) {
  const Capabilities can = with_every_promise(&models::map);
  Generator generator({.operations = 6}, can, 1);
  Random random(1);
  int tried = 0;
  Scenario scenario;
  for (std::uint64_t round = 0; round < 40; ++round) {
    generator.generate(round, scenario);
    const auto test = [&](const Scenario& candidate) {
      ++tried;
      EXPECT_EQ(broken_compound_rule(candidate), std::nullopt);
      return random.one_in(4);
    };
    simplify(scenario, test, [&](Scenario& candidate) { family_of(can)->mend(candidate); });
  }
  EXPECT_GT(tried, 200);
}

}  // namespace
}  // namespace hindsight::testing
