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

TEST(LongScripts, FillTheStructureAndKeepToTheirBound) {
  for (const Capabilities& can : every_model()) {
    for (const std::uint32_t keys : {1U, 7U, 300U, 5000U}) {
      for (std::uint64_t seed = 0; seed < 6; ++seed) {
        Random random(seed);
        const LongScript script = draw_long_script(keys, random.next(), can, random);
        EXPECT_LE(script.steps.size(), most_script_steps(keys));
        Contents contents;
        std::size_t fullest = 0;
        for (const Step& step : script.steps) {
          contents.apply(step);
          fullest = std::max(fullest, contents.size());
        }
        EXPECT_EQ(fullest, keys);
        std::set<std::int64_t> written;
        expect_new_values(script.steps, written);
      }
    }
  }
}

void expect_race_keeps_limits(const Capabilities& can, std::uint64_t seed) {
  Random random(seed);
  const std::uint32_t keys = random.between(1U, 400U);
  const LongScript script = draw_long_script(keys, random.next(), can, random);
  const std::size_t index = random.below(script.steps.size());
  const Steps setup(script.steps.begin(), script.steps.begin() + static_cast<long>(index));
  Contents contents;
  for (const Step& step : setup) contents.apply(step);
  const std::uint32_t operations = seed % 2 == 0 ? 0 : 3;
  Scenario race;
  draw_race({std::span(script.steps).subspan(index), {}, script.keys, contents}, 3, operations, can,
            script.maker, random, race);

  ASSERT_EQ(race.threads.size(), 3U);
  EXPECT_EQ(race.threads[0].front(), script.steps[index]);
  std::set<std::int64_t> written;
  expect_new_values(setup, written);
  for (const Steps& steps : race.threads) {
    EXPECT_TRUE(operations != 0 ? steps.size() == operations : steps.size() <= most_race_calls);
    expect_new_values(steps, written);
    for (const Step& step : steps) {
      EXPECT_TRUE(std::ranges::binary_search(script.keys, step.key));
      EXPECT_TRUE(!step.writes() || !can.single_writer || &steps == race.threads.data());
      EXPECT_TRUE(!step.writes() || std::ranges::count(race.closing, step.key, &Step::key) > 0);
    }
  }
}

TEST(Races, KeepTheStructuresLimitsAndTheUsersSizes) {
  for (Capabilities can : every_model()) {
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      can.single_writer = seed % 3 == 0;
      expect_race_keeps_limits(can, seed);
    }
  }
}

TEST(Contents, FollowEachKindOfWrite) {
  Contents contents;
  contents.apply({.kind = OpKind::insert, .key = 2, .value = 100});
  contents.apply({.kind = OpKind::insert, .key = 2, .value = 101});
  contents.apply({.kind = OpKind::cas, .key = 2, .expect = 101, .value = 102});
  EXPECT_EQ(contents.find(2)->value, 100);
  contents.apply({.kind = OpKind::cas, .key = 2, .expect = 100, .value = 103});
  EXPECT_EQ(contents.find(2)->value, 103);
  contents.apply({.kind = OpKind::put, .key = 2, .value = 104, .version = 5});
  contents.apply({.kind = OpKind::put, .key = 2, .value = 105, .version = 4});
  EXPECT_EQ(contents.find(2)->value, 104);
  contents.apply({OpKind::erase, 2});
  EXPECT_EQ(contents.find(2), nullptr);
}

}  // namespace
}  // namespace hindsight
