#include "harness/controlled/deep/scout.hpp"

#include <gmock/gmock.h>

#include <algorithm>

namespace hindsight {
namespace {

const void* place(std::uintptr_t number) {
  return Range{0x1000 + 8 * number}.data();
}

TEST(Scout, DrawsTheOperationsThatReachRareCode) {
  Scout scout;
  scout.start(1000, 1);
  for (std::uint32_t operation = 0; operation < 1000; ++operation) {
    scout.start_operation(operation);
    scout.visit(event_at(EventKind::load, {place(0)}));
    if (operation % 2 == 0) scout.visit(event_at(EventKind::load, {place(1)}));
    if (operation == 617) scout.visit(event_at(EventKind::load, {place(2)}));
  }
  Random random(1);
  // The eighth is drawn from all of them.
  EXPECT_EQ(std::ranges::count(scout.draw_turning_points(1000, 8, random), 617), 7);
}

TEST(Scout, PrefersCodeThatEarlierScriptsDidNotLeadTo) {
  Scout scout;
  Random random(1);
  const auto draw_from_script = [&](std::uint32_t rare_places) {
    scout.start(1000, 1);
    for (std::uint32_t i = 0; i < rare_places; ++i) {
      scout.start_operation(500 + i);
      scout.visit(event_at(EventKind::load, {place(i)}));
    }
    return scout.draw_turning_points(1000, 100, random);
  };
  draw_from_script(1);
  EXPECT_GT(std::ranges::count(draw_from_script(2), 501), 90);
}

TEST(Scout, RelatesAnOperationToThoseThatWroteWhatItTouches) {
  Scout scout;
  scout.start(4, 1);
  const auto access = [&](std::uint32_t operation, EventKind kind, std::uintptr_t address) {
    scout.start_operation(operation);
    scout.visit(event_at(kind, {place(0), Range{address}.data()}));
  };
  access(0, EventKind::write, 640);
  access(1, EventKind::write, 6400);
  access(2, EventKind::read, 648);
  access(3, EventKind::read, 640);
  EXPECT_THAT(scout.related_to(3), ::testing::ElementsAre(0));
}

}  // namespace
}  // namespace hindsight
