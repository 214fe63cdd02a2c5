#include "harness/supervisor/cli/command.hpp"

namespace hindsight {

std::vector<Command> all_commands() {
  return {run_command(),      check_command(),  replay_command(),
          campaign_command(), report_command(), list_command()};
}

}  // namespace hindsight
