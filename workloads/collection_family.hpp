// The scenarios of a queue, a stack, a priority queue or a work deque.
#pragma once

#include "workloads/family.hpp"

namespace hindsight {

std::unique_ptr<Family> collection_family(const Capabilities& can);

}  // namespace hindsight
