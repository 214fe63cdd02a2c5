#include "harness/supervisor/shrinking/confirmation.hpp"

#include <gtest/gtest.h>

#include "harness/supervisor/stages/testing/fake_stages.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight::testing {
namespace {

/// Every controlled round crashes, and so does that one of the rounds on real threads.
bool is_laid_to_control(int crashing_real_round) {
  const SavedRound failed{.origin = RoundOrigin{},
                          .scenario = Scenario{.threads = {{{OpKind::insert, 2}}}},
                          .failure = Failure{FailureKind::crash},
                          .schedule = Schedule{}};
  int real_rounds = 0;
  const Trials trials{.run = [&](const RunOptions& /*options*/, const Stage& stage) {
    const bool crashes = stage.scheduler->is_controlled() || ++real_rounds == crashing_real_round;
    return stage_with(fault_if(crashes, FailureKind::crash), stage);
  }};
  return failure_only_under_control(failed, all_of_model(&models::set), trials).has_value();
}

TEST(Confirmation, AFailureThatRealThreadsHaveOnlySometimesIsTheStructures) {
  EXPECT_TRUE(is_laid_to_control(0));
  for (const int round : {1, 2, 16}) EXPECT_FALSE(is_laid_to_control(round)) << round;
}

}  // namespace
}  // namespace hindsight::testing
