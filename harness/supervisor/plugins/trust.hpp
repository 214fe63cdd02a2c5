// Which plug-ins this user has chosen to run. A failure file may come from a stranger, and building
// or loading the plug-in that it names would run the stranger's choice of code and flags.
#pragma once

#include "harness/supervisor/plugins/plugin.hpp"

namespace hindsight {

/// Only for a plug-in that the user named on the command line.
void remember_as_trusted(const PluginSource& source);

/// Whether this very file, flags and directory were remembered. Touches none of them.
bool is_trusted(const PluginSource& source);

}  // namespace hindsight
