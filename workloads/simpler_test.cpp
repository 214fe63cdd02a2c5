#include "workloads/simpler.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "workloads/generator.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight {
namespace {

bool has_step(const Steps& steps, OpKind kind, std::int64_t key) {
  return std::any_of(steps.begin(), steps.end(),
                     [&](auto& step) { return step.kind == kind && step.key == key; });
}

/// Two threads erase a key that the set-up inserted.
bool has_double_erase(const Scenario& scenario) {
  return std::any_of(scenario.closing.begin(), scenario.closing.end(), [&](const Step& read) {
    const auto threads_that = [&](OpKind kind) {
      return std::count_if(scenario.threads.begin(), scenario.threads.end(),
                           [&](const Steps& steps) { return has_step(steps, kind, read.key); });
    };
    return threads_that(OpKind::erase) >= 2 && has_step(scenario.setup, OpKind::insert, read.key);
  });
}

TEST(Simplify, ReachesTheSmallestScenarioFromAnyLargeOne) {
  const Scenario smallest{.setup = {{OpKind::insert, 2}},
                          .threads = {{{OpKind::erase, 2}}, {{OpKind::erase, 2}}},
                          .closing = {{OpKind::contains, 2}}};
  Generator generator({WorkloadKind::uniform, 6, 40, 20}, testing::all_of_model(&models::set), 1);
  for (std::uint64_t round = 0; round < 10; ++round) {
    Scenario scenario;
    generator.generate(round, scenario);
    ASSERT_TRUE(has_double_erase(scenario));
    while (simplify(scenario, has_double_erase)) {
    }
    EXPECT_EQ(scenario, smallest);
  }
}

TEST(Simplify, MovesWhatNeedNotBeConcurrentIntoTheSetUp) {
  Scenario scenario{.threads = {{{OpKind::insert, 2}, {OpKind::erase, 2}}, {{OpKind::erase, 2}}}};
  const auto same_size_and_threads = [](const Scenario& s) {
    return s.size() == 3 && s.threads.size() == 2;
  };
  EXPECT_TRUE(simplify(scenario, same_size_and_threads));
  EXPECT_EQ(scenario.setup, (Steps{{OpKind::insert, 2}}));
  EXPECT_FALSE(simplify(scenario, same_size_and_threads));
}

}  // namespace
}  // namespace hindsight
