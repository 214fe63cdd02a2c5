// The witness of a violation in a collection's history.
#pragma once

#include "checkers/witness/witness.hpp"

namespace hindsight {

/// It drops whole values, and answers that changed nothing. A legal order stays legal without
/// those, unless a full answer that remains needed the value.
Witness find_collection_witness(const History& history, const CheckLimits& limits);

}  // namespace hindsight
