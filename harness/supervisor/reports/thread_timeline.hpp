// A small round with a row for each thread, and time running to the right.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checkers/history/history.hpp"
#include "harness/supervisor/reports/background.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// `shown` have bars, and so has the `background`. Empty if they do not fit report_width.
std::optional<std::string> thread_timeline(const History& history,
                                           const std::vector<const Operation*>& shown,
                                           const Operation* marked,
                                           const std::vector<BackgroundWork>& background,
                                           Palette palette);

/// A line that is laid out like those rows.
std::string timeline_row(std::string_view label, const std::string& content);

/// What follows the operation that has the impossible result.
inline constexpr std::string_view impossible_mark = " <<";

}  // namespace hindsight
