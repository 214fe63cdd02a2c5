// From a matrix to the jobs that can run.
#pragma once

#include "harness/supervisor/campaigns/campaign.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// Builds the plug-ins. A cell that cannot run is left out, and a structure gets only the settings
/// that it reads and the threads that it allows; cells that are then alike become one. The plan's
/// remarks say so. Throws InputError, as "FILE:LINE: cause", if a structure or a setting would go
/// untested.
Campaign plan_campaign(Matrix matrix, Terminal& terminal);

}  // namespace hindsight
