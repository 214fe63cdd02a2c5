#include "harness/controlled/deep/script_sizes.hpp"

#include <gtest/gtest.h>

#include <set>

namespace hindsight {
namespace {

std::multiset<std::uint32_t> sizes_drawn(std::uint32_t most, std::uint64_t affordable) {
  ScriptSizes sizes;
  Random random(1);
  std::multiset<std::uint32_t> drawn;
  for (int script = 0; script < 1000; ++script) {
    const std::uint32_t keys = sizes.draw(most, affordable, random);
    sizes.note_work(std::uint64_t{100'000} * keys);
    drawn.insert(keys);
  }
  return drawn;
}

TEST(ScriptSizes, GoAsFarAsIsAllowedAndAffordable) {
  EXPECT_EQ(*sizes_drawn(most_script_keys, 1'000'000).rbegin(), most_script_keys);
  EXPECT_EQ(*sizes_drawn(299, 1'000'000).rbegin(), 299U);
  EXPECT_LE(*sizes_drawn(most_script_keys, 1024).rbegin(), 960U);
  EXPECT_EQ(sizes_drawn(3, 0).count(3), 1000U);
}

TEST(ScriptSizes, DearOnesAreDrawnLessOften) {
  const std::multiset<std::uint32_t> drawn = sizes_drawn(most_script_keys, 1'000'000);
  EXPECT_GT(std::distance(drawn.begin(), drawn.upper_bound(60)), 600);
}

}  // namespace
}  // namespace hindsight
