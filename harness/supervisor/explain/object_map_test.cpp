#include "harness/supervisor/explain/object_map.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(ObjectMap, FindsTheBlockThatWasThereAtAMomentAmongVeryMany) {
  constexpr std::uint32_t blocks = 200'000;
  const auto address_of_block = [](std::uint64_t number) { return 4096 + 64 * number; };
  Trace trace;
  for (std::uint32_t number = 0; number < 2 * blocks; ++number)
    trace.allocations.push_back({address_of_block(number % blocks), 32, 0, 0});
  const Interleaving no_steps;
  const ObjectMap map(trace, no_steps);
  for (std::uint32_t number = 0; number < blocks; ++number) {
    const std::uint64_t inside = address_of_block(number) + 8;
    ASSERT_EQ(map.block_at(inside, {.allocations = 0}), nullptr);
    ASSERT_EQ(map.block_at(inside, {.allocations = blocks + number}), &trace.allocations[number]);
    ASSERT_EQ(map.block_at(inside, {.allocations = blocks + number + 1}),
              &trace.allocations[blocks + number]);
    ASSERT_EQ(map.block_at(inside + 32, {.allocations = blocks}), nullptr);
  }
}

}  // namespace
}  // namespace hindsight
