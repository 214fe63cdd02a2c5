// A failed round's timeline, in the fullest form that fits a terminal. All of it is printable.
#pragma once

#include <optional>
#include <string>

#include "checkers/witness/witness.hpp"
#include "harness/supervisor/findings/failure.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// A row for each thread, or else for each operation. Of a long round, it shows only the witness or
/// the last operations. Of the closing reads, only one that is marked or unfinished is shown.
std::string round_timeline(const SavedRound& round, const std::optional<Witness>& witness,
                           Palette palette);

}  // namespace hindsight
