// The structures that a campaign names.
#pragma once

#include <vector>

#include "harness/supervisor/campaigns/matrix.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

struct CampaignSelection {
  std::vector<Structure> structures;
  std::vector<std::uint32_t> lines;   ///< By structure: the line that selected it.
  std::vector<std::string> untested;  ///< The plug-ins that none of them comes from.
};

/// Builds the plug-ins. A name selects among their structures, or among the built-in ones if it
/// matches none of those. If no name selects from a plug-in, all of their structures are taken.
/// Throws InputError, as "FILE:LINE: cause".
CampaignSelection select_for_campaign(const Matrix& matrix, Terminal& terminal);

}  // namespace hindsight
