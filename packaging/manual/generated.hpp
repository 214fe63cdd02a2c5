// The parts of the man page and the completion that come from the program's commands.
#pragma once

#include <string>
#include <vector>

#include "harness/supervisor/cli/command.hpp"

namespace hindsight {

/// A section of roff for each command.
std::string man_sections(const std::vector<Command>& commands);

/// The bash function `_hindsight_fact`. For "commands", "COMMAND options", "COMMAND operands" and
/// "campaign names" it prints those, and for "COMMAND --OPTION" the option's values, or FILE, DIR
/// or ANY.
std::string bash_facts(const std::vector<Command>& commands);

}  // namespace hindsight
