// Shows the part of a history that went wrong. All of it is printable.
#pragma once

#include <cstddef>
#include <string>

#include "checkers/history.hpp"
#include "harness/reports/terminal.hpp"

namespace hindsight {

/// One sentence on the operation that no order explains.
std::string explain_violation(const History& history, std::size_t stuck);

/// A row for each of the last operations on the stuck one's key, with a bar for its interval.
std::string violation_timeline(const History& history, std::size_t stuck, Palette palette);

/// The same for a round that did not end: its unfinished operations, and the last that finished.
std::string unfinished_timeline(const History& history, Palette palette);

}  // namespace hindsight
