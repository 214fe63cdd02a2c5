// A small round with a row for each thread, and time running to the right.
#pragma once

#include <optional>
#include <string>

#include "checkers/history/history.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// For a history that a run recorded. Of its closing reads, only one that is marked or unfinished
/// is shown. Empty if it does not fit report_width.
std::optional<std::string> thread_timeline(const History& history, const Operation* marked,
                                           Palette palette);

/// The row that sums up a long set-up, for a round that is too large to draw. Empty for a short
/// one.
std::string long_setup_row(const History& history, const Operation* marked);

}  // namespace hindsight
