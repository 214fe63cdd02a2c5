// The witness that a failure's report shows.
#pragma once

#include <cstdint>
#include <optional>

#include "checkers/witness/witness.hpp"

namespace hindsight {

/// Checks `history` afresh. Empty unless that finds a violation.
std::optional<Witness> witness_against(const History& history, std::uint32_t cores);

}  // namespace hindsight
