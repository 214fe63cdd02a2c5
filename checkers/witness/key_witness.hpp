// The witness of a violation on one key.
#pragma once

#include "checkers/witness/sentence.hpp"

namespace hindsight {

/// `stuck` is the index of an operation on the failing key. The history has no multi-key operation.
Witness find_key_witness(const History& history, std::size_t stuck, const CheckLimits& limits = {},
                         const CallNamer& name = {});

}  // namespace hindsight
