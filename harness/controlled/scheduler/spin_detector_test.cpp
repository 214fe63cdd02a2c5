#include "harness/controlled/scheduler/spin_detector.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace hindsight {
namespace {

constexpr std::uint64_t some_place = 0x401000;

/// The first step, counted from 1, that seems to be a spin.
int first_spin(const std::function<bool(SpinDetector&, std::uint64_t step)>& take_step) {
  SpinDetector detector;
  detector.start_operation();
  int step = 1;
  while (step < 5000 && !take_step(detector, static_cast<std::uint64_t>(step))) ++step;
  return step;
}

TEST(SpinDetector, NoticesALoadThatRepeatsWithNothingWrittenSoon) {
  EXPECT_EQ(first_spin([](auto& spins, auto) { return spins.seems_to_spin(some_place, 64, 0); }),
            3);
}

TEST(SpinDetector, NoticesALoopThatWritesLater) {
  EXPECT_EQ(first_spin([](auto& spins, auto n) { return spins.seems_to_spin(some_place, 64, n); }),
            13);
}

TEST(SpinDetector, InterruptsATraversalOnlyWhenItIsVeryLong) {
  EXPECT_EQ(
      first_spin([](auto& spins, auto n) { return spins.seems_to_spin(some_place, 8 * n, 0); }),
      1024);
}

TEST(SpinDetector, ForgetsEachOperation) {
  EXPECT_EQ(first_spin([](auto& spins, auto) {
              spins.start_operation();
              return spins.seems_to_spin(some_place, 64, 0);
            }),
            5000);
}

}  // namespace
}  // namespace hindsight
