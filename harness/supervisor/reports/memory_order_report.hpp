// What a run's report says of memory orders.
#pragma once

#include <string>

#include "harness/supervisor/stages/result.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// For the summary of a run that had controlled rounds: how many followed each memory model, and
/// what came of that.
std::string orders_text(const RunTotals& totals);

/// On which machines a failure was shown, in a few sentences.
std::string machines_text(const Schedule& schedule, const OtherMachines& others);

/// For a failure: on which machines it was shown, and which orders to strengthen. It is whole
/// paragraphs, or empty.
std::string advice_text(const SavedRound& round, Palette palette);

}  // namespace hindsight
