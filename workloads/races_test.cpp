#include "workloads/races.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "workloads/testing/capabilities.hpp"

namespace hindsight {
namespace {

std::vector<Capabilities> every_model() {
  return {testing::all_of_model(&models::set), testing::all_of_model(&models::map),
          testing::all_of_model(&models::versioned_map)};
}

void expect_new_values(const Steps& steps, std::set<std::int64_t>& written) {
  for (const Step& step : steps) EXPECT_TRUE(step.value == 0 || written.insert(step.value).second);
}

struct Fullness {
  std::size_t most_keys = 0;
  std::size_t writes = 0;
  std::size_t longest_scan = 0;
  std::size_t maintenance = 0;
};

Fullness fullness_of(const Script& script) {
  Fullness seen;
  Contents contents;
  for (const Step& step : script.steps) {
    if (step.kind == OpKind::scan)
      seen.longest_scan =
          std::max(seen.longest_scan, contents.keys_between(step.key, step.expect - 1).size());
    contents.apply(step, {});
    seen.most_keys = std::max(seen.most_keys, contents.size());
    seen.writes += step.writes() ? 1U : 0U;
    seen.maintenance += step.then_maintains ? 1U : 0U;
  }
  return seen;
}

TEST(Scripts, KeepToTheirBoundsAndWriteNoValueTwice) {
  for (const Capabilities& can : every_model()) {
    for (const std::uint32_t size : {2U, 7U, 300U, 5000U}) {
      std::size_t fullest = 0;
      for (std::uint64_t seed = 0; seed < 8; ++seed) {
        const Script script = write_script({size, 4000, 3, false, seed}, can);
        EXPECT_LE(script.steps.size(), most_script_steps(size));
        EXPECT_LE(script.keys.size(), 4000U);
        EXPECT_EQ(fullness_of(script).maintenance, 0U);
        fullest = std::max(fullest, fullness_of(script).most_keys);
        std::set<std::int64_t> written;
        expect_new_values(script.steps, written);
      }
      EXPECT_GT(fullest, std::min(size, 4000U) * 3 / 4);
      EXPECT_LE(fullest, size);
    }
  }
}

TEST(Scripts, AreAsLongOnFewKeysAsOnMany) {
  const Script script = write_script({70'000, 8, 2, false, 1}, testing::all_of_model(&models::map));
  EXPECT_EQ(script.keys.size(), 8U);
  EXPECT_GT(fullness_of(script).writes, std::size_t{1} << 17U);
}

TEST(Scripts, OnlyGrowPastTheLargestFullOne) {
  constexpr std::uint32_t size = largest_full_script + 1;
  const Script script =
      write_script({size, key_limit, 2, false, 1}, testing::all_of_model(&models::map));
  EXPECT_LE(script.steps.size(), size + size / 4);
  EXPECT_EQ(std::ranges::count_if(script.steps, &Step::writes), size);
}

TEST(Scripts, ScanThousandsOfEntriesAndCallMaintain) {
  Capabilities can = testing::all_of_model(&models::map);
  can.operations.add(OpKind::scan);
  Fullness most;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Fullness seen = fullness_of(write_script({8000, key_limit, 2, true, seed}, can));
    most.longest_scan = std::max(most.longest_scan, seen.longest_scan);
    most.maintenance = std::max(most.maintenance, seen.maintenance);
  }
  EXPECT_GT(most.longest_scan, 1000U);
  EXPECT_LE(most.longest_scan, result_entry_limit);
  EXPECT_GT(most.maintenance, 10U);
}

void expect_race_keeps_limits(const Capabilities& can, std::uint64_t seed) {
  Random random(seed);
  const Script script = write_script({random.between(2U, 400U), key_limit, 3, false, seed}, can);
  const std::size_t index = random.below(script.steps.size());
  const Steps setup(script.steps.begin(), script.steps.begin() + static_cast<long>(index));
  Contents contents;
  for (const Step& step : setup) contents.apply(step, can);
  Target target{script, index, contents};
  target.clusters.push_back(draw_probed_keys(target, random));
  EXPECT_TRUE(std::ranges::binary_search(target.clusters.front(), target.key_index()));
  const Workload fixed{.operations = seed % 5 == 0 ? 3U : 0U};
  Scenario race;
  draw_race(target, static_cast<RaceShape>(seed % 4), 3, fixed, can, random, race);

  ASSERT_EQ(race.threads.size(), 3U);
  EXPECT_EQ(race.threads[0].front(), script.steps[index]);
  std::set<std::int64_t> written;
  expect_new_values(setup, written);
  for (const Steps& steps : race.threads) {
    EXPECT_TRUE(fixed.operations != 0 ? steps.size() == fixed.operations
                                      : steps.size() <= most_race_calls);
    expect_new_values(steps, written);
    for (const Step& step : steps) {
      EXPECT_TRUE(std::ranges::binary_search(script.keys, step.key));
      EXPECT_TRUE(!step.writes() || !can.single_writer || &steps == race.threads.data());
      const bool must_be_read = step.writes() && steps.size() <= 3;
      EXPECT_TRUE(!must_be_read || std::ranges::count(race.closing, step.key, &Step::key) > 0);
    }
  }
}

TEST(Races, KeepTheStructuresLimitsAndTheUsersSizes) {
  for (Capabilities can : every_model()) {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      can.single_writer = seed % 3 == 0;
      expect_race_keeps_limits(can, seed);
    }
  }
}

TEST(Contents, FollowEachKindOfWrite) {
  Contents contents;
  contents.apply({.kind = OpKind::insert, .key = 2, .value = 100}, {});
  contents.apply({.kind = OpKind::insert, .key = 2, .value = 101}, {});
  contents.apply({.kind = OpKind::cas, .key = 2, .expect = 101, .value = 102}, {});
  EXPECT_EQ(contents.find(2)->value, 100);
  contents.apply({.kind = OpKind::cas, .key = 2, .expect = 100, .value = 103}, {});
  EXPECT_EQ(contents.find(2)->value, 103);
  contents.apply({.kind = OpKind::put, .key = 2, .value = 104, .version = 5}, {});
  contents.apply({.kind = OpKind::put, .key = 2, .value = 105, .version = 4}, {});
  EXPECT_EQ(contents.find(2)->value, 104);
  contents.apply({OpKind::erase, 2}, {});
  EXPECT_EQ(contents.find(2), nullptr);
}

}  // namespace
}  // namespace hindsight
