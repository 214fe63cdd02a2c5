// Tells a saved round that has lost its last lines from a whole one.
//
// What is left of such a file is still a history, but its verdict means nothing: a violation may be
// gone, and a read may have lost the write that explains it. The header shows the loss. The lines
// end with the closing reads, which the scenario lists, and a schedule has a step for each call.
// Where neither would show it, the writer adds the number of operations.
#pragma once

#include <optional>
#include <string>

#include "checkers/base/json.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// Whether `header` is that of a round that Hindsight ran and saved.
bool is_saved_round(const Json& header);

/// Adds "operations" to the header's "run", unless the loss of the last line would show without it.
void record_length(const History& history, Json& header);

/// If `history` has fewer operations than its header calls for, a clause that says so. A header
/// that is damaged, or from another source, calls for none.
std::optional<std::string> describe_missing_lines(const Json& header, const History& history);

}  // namespace hindsight
