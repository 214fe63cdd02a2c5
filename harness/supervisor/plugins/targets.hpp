// From the targets on a command line to structures.
#pragma once

#include <string>
#include <vector>

#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

struct BadTarget {
  std::string target;
  std::string problem;  ///< A whole message, which names the target. Not yet printable.
};

struct Selection {
  std::vector<Structure> structures;  ///< In the order asked for, each once.
  std::vector<BadTarget> bad_targets;
  bool by_name = false;  ///< Whether any target was a name or a glob.
};

/// Names and globs select among the structures of the plug-ins given, or else among the built-in
/// ones. With no name, all are selected. One bad target does not stop the others.
Selection select_structures(const std::vector<std::string>& targets,
                            const std::vector<std::string>& flags, Terminal& terminal);

/// A glob matches "mutant/..." or "library/..." only if it starts that way.
bool target_matches(const std::string& target, const std::string& name);

// The steps of a selection.

/// Builds the plug-in, unless it is among those offered. Throws InputError, also if a name is
/// taken.
void add_plugin(const PluginSource& source, std::vector<Structure>& offered, Terminal& terminal);

/// Selects those that match and are not yet selected. Returns whether any matched.
bool add_matches(const std::string& target, const std::vector<Structure>& offered,
                 std::vector<Structure>& selected);

std::string why_no_match(const std::string& target, const std::vector<Structure>& offered);

}  // namespace hindsight
