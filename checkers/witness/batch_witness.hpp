// The witness of a violation in one collection that has batches.
#pragma once

#include "checkers/witness/witness.hpp"

namespace hindsight {

Witness find_batch_witness(const History& history, const CheckLimits& limits);

}  // namespace hindsight
