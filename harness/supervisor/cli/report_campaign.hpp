// `report`, given the folders of a campaign's results.
#pragma once

#include <string>
#include <vector>

#include "harness/supervisor/cli/command.hpp"

namespace hindsight {

RunVerdict report_campaign(const std::vector<std::string>& paths, const Invocation& invocation);

}  // namespace hindsight
