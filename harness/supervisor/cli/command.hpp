// The commands of the program.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "harness/supervisor/cli/arguments.hpp"
#include "harness/supervisor/stages/result.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

struct Invocation {
  std::string program;  ///< How the user started us.
  Arguments arguments;
  Terminal& terminal;
};

struct Command {
  std::string_view name;
  std::string_view operands;
  std::string_view summary;
  std::string_view details;
  std::string_view examples;
  std::vector<Option> options;
  /// Returns the worst verdict. Throws InputError for bad usage.
  RunVerdict (*execute)(const Invocation& invocation);
};

Command run_command();
Command check_command();
Command replay_command();
Command campaign_command();
Command report_command();
Command list_command();

/// In the order of the overview.
std::vector<Command> all_commands();

}  // namespace hindsight
