#include "harness/supervisor/advice/smallest_fix.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "workloads/random.hpp"

namespace hindsight {
namespace {

std::vector<OrderSite> store_sites(std::size_t count) {
  return {count, OrderSite{.orders = {__ATOMIC_RELEASE, __ATOMIC_SEQ_CST}}};
}

std::ptrdiff_t changes_in(const Fix& fix) {
  return std::ranges::count_if(fix, [](auto order) { return order.has_value(); });
}

/// A fix passes if it is at least as strong as one of `enough`.
FixTest passing_with(std::vector<Fix> enough) {
  return [enough = std::move(enough)](const Fix& fix) {
    return std::ranges::any_of(enough, [&](const Fix& least) {
      return std::ranges::equal(fix, least, std::greater_equal());
    });
  };
}

TEST(SmallestFix, HasAsFewSitesAsAnyThatPassesAndNoOrderThatCouldBeWeaker) {
  const std::vector<OrderSite> sites = store_sites(6);
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    std::vector<Fix> enough(3, Fix(sites.size()));
    for (Fix& fix : enough) {
      for (int i = 0; i < 4; ++i) fix.at(random.below(sites.size())) = random.below(2);
    }
    const FixTest passes = passing_with(enough);
    const SmallestFix found = smallest_fix(sites, passes);
    EXPECT_TRUE(found.is_smallest) << seed;
    EXPECT_EQ(passes(found.fix), true) << seed;
    EXPECT_EQ(changes_in(found.fix), changes_in(std::ranges::min(enough, {}, changes_in))) << seed;
    for (std::size_t site = 0; site < sites.size(); ++site) {
      if (found.fix[site] != 1U) continue;
      Fix weaker = found.fix;
      weaker[site] = 0;
      EXPECT_EQ(passes(weaker), false) << seed;
    }
  }
}

TEST(SmallestFix, OfTwoReleasesThatWouldEachDoTakesTheLater) {
  const Fix first{0, std::nullopt};
  const Fix second{std::nullopt, 0};
  EXPECT_EQ(smallest_fix(store_sites(2), passing_with({first, second})).fix, second);
}

TEST(SmallestFix, WithNoTimeKeepsWhatHasPassedAndSaysThatLessMayDo) {
  const std::vector<OrderSite> sites = store_sites(3);
  const SmallestFix found = smallest_fix(sites, [](const Fix& /*fix*/) { return std::nullopt; });
  EXPECT_EQ(found.fix, strongest_fix(sites));
  EXPECT_FALSE(found.is_smallest);
}

TEST(SmallestFix, OfManySitesIsGivenOnlyIfItsSearchEnded) {
  const FixTest no_time = [](const Fix& /*fix*/) { return std::nullopt; };
  EXPECT_TRUE(smallest_fix(store_sites(6), no_time).is_worth_giving());
  EXPECT_FALSE(smallest_fix(store_sites(7), no_time).is_worth_giving());
  EXPECT_TRUE(smallest_fix(store_sites(7), passing_with({Fix(7, 0)})).is_worth_giving());
}

}  // namespace
}  // namespace hindsight
