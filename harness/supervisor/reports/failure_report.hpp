// A failure on a terminal. All of it is printable, and fits report_width.
#pragma once

#include <optional>
#include <string>

#include "checkers/witness/witness.hpp"
#include "harness/supervisor/findings/failure.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// The timeline, what is wrong, the interleaving, the stacks and what the structure printed, each
/// followed by a blank line. A violation has a witness.
std::string failure_details(const SavedRound& round, const std::optional<Witness>& witness,
                            Palette palette);

}  // namespace hindsight
