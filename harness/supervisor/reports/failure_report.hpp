// A failure on a terminal. All of it is printable.
#pragma once

#include <optional>
#include <string>

#include "checkers/witness/witness.hpp"
#include "harness/supervisor/findings/failure.hpp"
#include "harness/supervisor/reports/trace_report.hpp"

namespace hindsight {

/// The timeline, what is wrong, the interleaving, the stacks and what the structure printed, each
/// followed by a blank line. A violation has a witness.
std::string failure_details(const SavedRound& round, const std::optional<Witness>& witness,
                            const ReportStyle& style);

}  // namespace hindsight
