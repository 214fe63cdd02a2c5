// Shows the part of a history that went wrong. All of it is printable.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "checkers/history/history.hpp"
#include "checkers/witness/witness.hpp"
#include "harness/supervisor/reports/background.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// The most operations that one of these timelines shows. Each has a row, with a bar for its
/// interval. So has each stretch of the `background`, of which a thread should have one.
inline constexpr std::size_t most_timeline_rows = 12;

/// The witness's last operations, and all that its sentence names. `history` is the one that it
/// came from.
std::string witness_timeline(const History& history, const Witness& witness, Palette palette);

/// The same for a round, in which a thread with none of those operations gets one row for its
/// calls.
std::string round_witness_timeline(const History& history, const Witness& witness,
                                   const std::vector<BackgroundWork>& background, Palette palette);

/// For a round that did not end: its unfinished operations, and the last that finished. Its other
/// threads get a row each too.
std::string unfinished_timeline(const History& history,
                                const std::vector<BackgroundWork>& background, Palette palette);

/// Of `operations`, among which `marked` may have the impossible result.
std::string operation_timeline(const History& history,
                               const std::vector<const Operation*>& operations,
                               const Operation* marked,
                               const std::vector<BackgroundWork>& background, Palette palette);

/// A numbered line for each operation of `order`, and how many it leaves out.
std::string order_text(const History& history, const std::vector<std::size_t>& order,
                       Palette palette);

}  // namespace hindsight
