// The structures that a campaign names.
#pragma once

#include <vector>

#include "harness/campaigns/matrix.hpp"
#include "harness/reports/terminal.hpp"

namespace hindsight {

/// Builds the plug-ins. A name selects among their structures, or among the built-in ones if it
/// matches none of those. If no name selects from a plug-in, all of their structures are taken.
/// Each has the line that selected it. Throws InputError, as "FILE:LINE: cause".
std::vector<AtLine<Structure>> select_for_campaign(const Matrix& matrix, Terminal& terminal);

}  // namespace hindsight
