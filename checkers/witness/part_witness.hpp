// Witnesses for a history with multi-key operations, where one key or one result is enough.
#pragma once

#include "checkers/multikey/projection.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {

/// For a violation on one key of the projection.
Witness find_part_witness(const History& history, Projection& projection,
                          const CheckResult& violation, const CheckLimits& limits);

Witness malformation_witness(const History& history, const Malformation& malformation);

}  // namespace hindsight
