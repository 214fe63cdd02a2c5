// The scenarios of an object of the user's own.
#pragma once

#include "workloads/plan.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

/// No value is used twice, and none is below `first_value`.
void draw_object_round(const Plan& plan, const Capabilities& can, std::int64_t first_value,
                       Random& random, Scenario& scenario);

}  // namespace hindsight
