#include "harness/controlled/strategies/weaver.hpp"

#include <gtest/gtest.h>

#include "harness/controlled/strategies/testing/toy_round.hpp"

namespace hindsight {
namespace {

TEST(Weaver, OftenReachesAWindowOfOneStepAfterALongLoop) {
  constexpr std::size_t loop = 1000;
  testing::ToyThread resize(loop, {.pc = 1});
  resize.insert(resize.end(), {{.pc = 2}, {.pc = 3}});
  testing::ToyThread stream;
  for (std::uint64_t place = 0; place < 100; ++place) stream.push_back({.pc = place});
  Weaver weaver;
  int reached = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    weaver.start_round(seed, 0);
    const std::string order = testing::run_toy_round(weaver, {resize, stream});
    reached += order[order.rfind('0') - 1] == '1' ? 1 : 0;
  }
  EXPECT_GT(reached, 15);
}

}  // namespace
}  // namespace hindsight
