#include "harness/controlled/deep/scout.hpp"

#include <gmock/gmock.h>

#include <set>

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
    scout.visit(EventKind::load, {place(0)});
    if (operation % 2 == 0) scout.visit(EventKind::load, {place(1)});
    if (operation == 617) scout.visit(EventKind::load, {place(2)});
  }
  Random random(1);
  // The other is the one that is drawn from all of them.
  EXPECT_THAT(scout.draw_turning_points(1000, 8, random),
              ::testing::AllOf(::testing::Contains(617), ::testing::SizeIs(2)));
}

TEST(Scout, RelatesAnOperationToThoseThatWroteWhatItTouches) {
  Scout scout;
  scout.start(4, 1);
  const auto access = [&](std::uint32_t operation, EventKind kind, std::uintptr_t address) {
    scout.start_operation(operation);
    scout.visit(kind, {place(0), Range{address}.data()});
  };
  access(0, EventKind::write, 640);
  access(1, EventKind::write, 6400);
  access(2, EventKind::read, 648);
  access(3, EventKind::read, 640);
  EXPECT_THAT(scout.related_to(3), ::testing::ElementsAre(0));
}

}  // namespace
}  // namespace hindsight
