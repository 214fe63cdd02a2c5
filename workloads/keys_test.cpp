#include "workloads/keys.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <limits>
#include <set>

namespace hindsight {
namespace {

constexpr std::int64_t least_key = std::numeric_limits<std::int64_t>::min();
constexpr std::int64_t greatest_key = std::numeric_limits<std::int64_t>::max();

const std::array stated_ranges{KeyRange{},
                               KeyRange{least_key, greatest_key},
                               KeyRange{0, 7},
                               KeyRange{-1000, -10},
                               KeyRange{greatest_key - 99, greatest_key},
                               KeyRange{least_key, least_key + 8}};

using KeySets = std::vector<std::vector<std::int64_t>>;

KeySets drawn_in(const KeyRange& range) {
  Random random(1);
  KeySets sets(2000);
  for (std::size_t round = 0; round < sets.size(); ++round)
    draw_keys(1 + round % 8, range, random, sets[round]);
  return sets;
}

template <class Test>
auto rounds_with_neighbours(const KeyRange& range, const Test& test) {
  return std::ranges::count_if(drawn_in(range), [&](const auto& keys) {
    return std::ranges::adjacent_find(keys, test) != keys.end();
  });
}

TEST(Keys, AscendWithinTheirRangeAndReachItsEnds) {
  for (const KeyRange& range : stated_ranges) {
    std::set<std::int64_t> all;
    for (const auto& keys : drawn_in(range)) {
      ASSERT_EQ(std::ranges::adjacent_find(keys, std::greater_equal()), keys.end()) << range.text();
      all.insert(keys.begin(), keys.end());
    }
    EXPECT_EQ(*all.begin(), range.lowest);
    EXPECT_EQ(*all.rbegin(), range.highest);
    for (const std::int64_t key : {0, -1}) EXPECT_EQ(all.contains(key), range.contains(key));
  }
}

TEST(Keys, IncludeThoseThatANarrowerTypeWouldConfuse) {
  const auto as_floats = [](std::int64_t a, std::int64_t b) {
    return static_cast<float>(a) == static_cast<float>(b);
  };
  const auto by_low_halves = [](std::int64_t a, std::int64_t b) {
    return static_cast<std::int32_t>(a) == static_cast<std::int32_t>(b);
  };
  EXPECT_GT(rounds_with_neighbours({}, as_floats), 50);
  EXPECT_GT(rounds_with_neighbours({least_key, greatest_key}, by_low_halves), 50);
}

TEST(Keys, BoundsLieInTheGapBeforeTheirKey) {
  Random random(2);
  for (const KeyRange& range : stated_ranges) {
    for (const auto& keys : drawn_in(range)) {
      const std::size_t index = random.below(keys.size() + 1);
      const std::int64_t bound = draw_bound(keys, index, range, random);
      ASSERT_TRUE(range.contains(bound)) << range.text();
      ASSERT_TRUE(index == keys.size() || bound <= keys[index]);
      ASSERT_TRUE(index == 0 || bound > keys[index - 1] || bound == range.highest);
    }
  }
}

}  // namespace
}  // namespace hindsight
