// The witness that a failure's report shows.
#pragma once

#include <cstdint>
#include <optional>

#include "checkers/witness/witness.hpp"
#include "harness/common/protocol/job.hpp"

namespace hindsight {

/// Checks `history` afresh. Empty unless that finds a violation.
std::optional<Witness> witness_against(const History& history, std::uint32_t cores);

/// Throws InputError if the outline does not fit the history.
Witness witness_from(const WitnessOutline& outline, std::string sentence, const History& history);

}  // namespace hindsight
