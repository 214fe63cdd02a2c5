// The scenarios of an object of the user's own.
#pragma once

#include "workloads/family.hpp"

namespace hindsight {

std::unique_ptr<Family> object_family(const Capabilities& can);

}  // namespace hindsight
