// The scenarios, long scripts and races of a queue, a stack, a priority queue or a work deque.
#pragma once

#include "workloads/long_script.hpp"
#include "workloads/plan.hpp"

namespace hindsight {

/// The plan's keys are the values that the set-up may add. No value is below `first_value`.
/// Returns the most values that the set-up leaves in it at once.
std::size_t draw_collection_round(const Plan& plan, const Capabilities& can,
                                  std::int64_t first_value, Random& random, Scenario& scenario);

/// It fills to `size` values, or as far as the structure allows, and then churns and drains. Even
/// a small structure gets about `size` values pushed through it, so that a ring wraps.
void write_collection_script(std::uint32_t size, const Capabilities& can, Random& random,
                             LongScript& script);

/// As `draw_race`, where the set-up has left `held` values and `upcoming` is the rest of the
/// script.
void draw_collection_race(std::span<const Step> upcoming, std::int64_t held, std::uint32_t threads,
                          std::uint32_t operations, const Capabilities& can, StepMaker maker,
                          Random& random, Scenario& scenario);

}  // namespace hindsight
