// Shows the part of a history that went wrong. All of it is printable.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "checkers/history/history.hpp"
#include "checkers/witness/witness.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// A row for each of the witness's last operations, with a bar for its interval. `history` is the
/// one that it came from.
std::string witness_timeline(const History& history, const Witness& witness, Palette palette);

/// A timeline for a round that did not end: its unfinished operations, and the last that finished.
std::string unfinished_timeline(const History& history, Palette palette);

/// A numbered line for each operation of `order`.
std::string order_text(const History& history, const std::vector<std::size_t>& order,
                       Palette palette);

}  // namespace hindsight
