#include "harness/supervisor/stages/trial.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(Trial, PassesOnlyIfEveryRoundRanToItsEndAndWasDecided) {
  const Budget budget{std::chrono::seconds(1), 10};
  const auto result_of = [&](const StageResult& stage, bool interrupts = false) {
    bool ran = false;
    const Trials trials{.run =
                            [&](auto&, auto&) {
                              ran = true;
                              return stage;
                            },
                        .is_interrupted = [&] { return interrupts && ran; }};
    return trials.trial({.origin = RoundOrigin{}, .scenario = Scenario{}}, {}, budget).result;
  };
  const StageResult whole{.totals = {{.rounds = 10}}};
  EXPECT_EQ(result_of(whole), Trial::Result::passes);
  EXPECT_EQ(result_of(whole, /*interrupts=*/true), Trial::Result::unsure);
  EXPECT_EQ(result_of({.diagnosis = {Outcome::failed}}), Trial::Result::fails);

  std::vector<StageResult> flawed(5, whole);
  flawed[0].totals.rounds = 9;
  flawed[1].totals.undecided = 1;
  flawed[2].time = budget.time;
  flawed[3].waited_in_vain = true;
  flawed[4].diagnosis.outcome = Outcome::lost;
  for (std::size_t i = 0; i < flawed.size(); ++i)
    EXPECT_EQ(result_of(flawed[i]), Trial::Result::unsure) << i;
}

}  // namespace
}  // namespace hindsight
