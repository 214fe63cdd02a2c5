#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

using Words = std::vector<std::string>;

constexpr std::string_view exit_statuses =
    "Exit status: 0 all passed, 1 a failure was found, 2 bad usage or input, 3 undecided.";

int exit_status(RunVerdict verdict) {
  constexpr std::array statuses{0, 3, 1, 2};  // in the order of RunVerdict
  return statuses.at(static_cast<std::size_t>(verdict));
}

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Hindsight tests concurrent sets and maps for linearizability.\n\n"
      "Usage: hindsight COMMAND [options]\n\n";
  for (const Command& command : commands)
    text += fmt::format("  {:10}{}\n", command.name, command.summary);
  return fmt::format(
      "{}\nExamples:\n  hindsight run mutant/baseline-check-then-act\n"
      "  hindsight run --help\n\n{}",
      text, exit_statuses);
}

std::string help(const Command& command) {
  return fmt::format("Usage: hindsight {} {}\n\n{}.\n{}\n\nOptions:\n{}\nExamples:\n{}\n\n{}",
                     command.name, command.operands, command.summary, wrapped(command.details, 0),
                     options_text(command.options), command.examples, exit_statuses);
}

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h";
}

const Command& find_command(const std::vector<Command>& commands, const std::string& name) {
  Words names;
  for (const Command& command : commands) {
    if (command.name == name) return command;
    names.emplace_back(command.name);
  }
  throw InputError(unknown_name("command", name, names));
}

RunVerdict dispatch(const std::string& program, const Words& words, Terminal& terminal) {
  const std::vector commands = all_commands();
  if (words.empty()) {
    terminal.note(overview(commands));
    return RunVerdict::error;
  }
  const std::string& first = words.front();
  if (first == "--version") {
    terminal.finding("hindsight " HINDSIGHT_VERSION);
  } else if (asks_for_help(first) || first == "help") {
    terminal.finding(words.size() > 1 ? help(find_command(commands, words[1]))
                                      : overview(commands));
  } else if (std::any_of(words.begin(), std::find(words.begin(), words.end(), "--"),
                         asks_for_help)) {
    terminal.finding(help(find_command(commands, first)));
  } else {
    const Command& command = find_command(commands, first);
    return command.execute(
        {program, Arguments({words.begin() + 1, words.end()}, command.options), terminal});
  }
  return RunVerdict::pass;
}

/// Undoes two things that a parent may have left us with.
void normalise_process() {
  std::signal(SIGCHLD, SIG_DFL);  // if ignored, children's exit statuses are lost
  // If one of the standard descriptors is closed, the next file opened would take its place.
  for (int standard = 0; standard <= 2; ++standard) {
    if (fcntl(standard, F_GETFD) < 0) open("/dev/null", O_RDWR);
  }
}

}  // namespace
}  // namespace hindsight

int main(int argc, char** argv) {
  using namespace hindsight;
  normalise_process();
  Terminal terminal;
  RunVerdict verdict = RunVerdict::error;
  try {
    if (argc > 0) verdict = dispatch(argv[0], {argv + 1, argv + argc}, terminal);
  } catch (const std::bad_alloc&) {
    terminal.error("out of memory");
    verdict = RunVerdict::unknown;
  } catch (const std::exception& error) {
    terminal.error(error.what());
  }
  return exit_status(terminal.lost_output() ? RunVerdict::error : verdict);
}
