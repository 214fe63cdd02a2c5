#include "harness/controlled/strategies/parking.hpp"

#include <gtest/gtest.h>

#include <memory>

#include "harness/controlled/strategies/testing/toy_round.hpp"

namespace hindsight::testing {
namespace {

TEST(Parking, StopsAtOneLineAmongThousandsOfSteps) {
  const std::array<char, 3> code{};
  ToyThread resize(4000, event_at(EventKind::store, {code.data()}));
  resize[2500].pc = address_of(&code[1]);
  const ToyThread reader{event_at(EventKind::load, {&code[2]})};
  const auto parking = std::make_unique<Parking>();
  parking->start_scenario();
  Random draw(1);
  int hits = 0;
  for (int round = 0; round < 200; ++round) {
    parking->start_round(draw, round == 0 ? 0 : 4001);
    hits += run_toy_round(*parking, {resize, reader}).find('1') == 2500 ? 1 : 0;
  }
  EXPECT_GT(hits, 40);  // where a random step would be there once in 4,000 rounds
}

}  // namespace
}  // namespace hindsight::testing
