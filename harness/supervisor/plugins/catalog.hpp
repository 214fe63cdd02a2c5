// From plug-ins to the structures in them.
#pragma once

#include <string>
#include <vector>

#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// Whether a target names a plug-in rather than a structure, which its ending decides.
bool names_a_plugin(const std::string& target);

/// Flags are kept only for a source file. Throws InputError if there is no such file.
PluginSource plugin_source(const std::string& file, const std::vector<std::string>& flags);

/// Builds the plug-in if need be, and has a worker load it. Throws InputError with the reason.
std::vector<Structure> structures_in(const PluginSource& source, Terminal& terminal);

/// In order of name. Those of other libraries are left out if none of `targets` could select one.
/// A plug-in that does not load is skipped, with a warning.
std::vector<Structure> built_in_structures(Terminal& terminal,
                                           const std::vector<std::string>& targets = {});

}  // namespace hindsight
