// The witness of a violation that no key shows alone.
#pragma once

#include "checkers/multikey/projection.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {

/// `stuck` is from the instant search.
Witness find_joint_witness(const History& history, Projection& projection, std::size_t stuck,
                           const CheckLimits& limits);

}  // namespace hindsight
