// Builds plug-ins from source, once for each state of their inputs.
#pragma once

#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// Safe when several processes build the same plug-in. Throws InputError if it does not compile.
Plugin build_plugin(const PluginSource& source, Terminal& terminal);

}  // namespace hindsight
