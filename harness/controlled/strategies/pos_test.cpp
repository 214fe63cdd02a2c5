#include "harness/controlled/strategies/pos.hpp"

#include <gtest/gtest.h>

#include <memory>

#include "harness/controlled/strategies/testing/toy_round.hpp"

namespace hindsight::testing {
namespace {

/// Of 20,000 rounds, the share in which thread 1's one store comes after ten steps of thread 0.
double share_that_delay(EventKind kind, bool same_object) {
  constexpr int rounds = 20'000;
  const std::array<int, 2> objects{};
  const ToyThread long_thread(10, event_at(kind, {nullptr, objects.data()}));
  const ToyThread short_thread{event_at(kind, {nullptr, &objects.at(same_object ? 0 : 1)})};
  const auto pos = std::make_unique<Pos>();
  Random draw(1);
  int delayed = 0;
  for (int round = 0; round < rounds; ++round) {
    pos->start_round(draw, 0);
    delayed += run_toy_round(*pos, {long_thread, short_thread}).back() == '1' ? 1 : 0;
  }
  return static_cast<double>(delayed) / rounds;
}

TEST(Pos, AStepThatRacesWithNothingKeepsItsPriority) {
  EXPECT_NEAR(share_that_delay(EventKind::store, false), 1.0 / 11, 0.01);
  EXPECT_NEAR(share_that_delay(EventKind::load, true), 1.0 / 11, 0.01);
}

TEST(Pos, AStepThatRacesDrawsANewOneEachTime) {
  EXPECT_NEAR(share_that_delay(EventKind::store, true), 1.0 / 1024, 0.001);
}

TEST(Pos, AThreadThatYieldsGivesWay) {
  const auto pos = std::make_unique<Pos>();
  const std::vector<TaskId> both{0, 1};
  const Event start;
  const std::array pending{&start, &start};
  Random draw(1);
  for (int round = 0; round < 20; ++round) {
    pos->start_round(draw, 0);
    EXPECT_EQ(pos->choose({both, 0, true, 0, pending.data()}), 1);
    EXPECT_EQ(pos->choose({both, 1, true, 0, pending.data()}), 0);
  }
}

}  // namespace
}  // namespace hindsight::testing
