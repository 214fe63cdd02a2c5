#include <fmt/format.h>

#include "harness/supervisor/terminal/layout.hpp"
#include "packaging/manual/generated.hpp"

namespace hindsight {
namespace {

/// One line, with no character that roff would obey or make typographic.
std::string roff_line(std::string_view text) {
  std::string line = "\\&";
  for (const char c : text) {
    switch (c) {
      case '\\': line += "\\e"; break;
      case '-': line += "\\-"; break;
      case '\'': line += "\\(aq"; break;
      case '"': line += "\\(dq"; break;
      default: line += c;
    }
  }
  return line;
}

/// Indented lines are examples, as in --help.
std::string roff_text(std::string_view text) {
  std::string roff;
  for (const std::string& line : lines_of(text)) {
    roff += line.starts_with(' ') ? fmt::format(".EX\n{}\n.EE\n", roff_line(line))
                                  : roff_line(line) + "\n";
  }
  return roff;
}

}  // namespace

std::string man_sections(const std::vector<Command>& commands) {
  std::string roff = ".SH COMMANDS\n";
  for (const Command& command : commands) {
    roff += fmt::format(".SS hindsight {} {}\n{}.\n{}", command.name, roff_line(command.operands),
                        roff_line(command.summary), roff_text(command.details));
    for (const Option& option : command.options) {
      roff += fmt::format(".TP\n\\fB\\-\\-{}\\fR \\fI{}\\fR\n{}", roff_line(option.name),
                          roff_line(option.value_name != nullptr ? option.value_name : ""),
                          roff_text(option.help));
    }
    roff += ".PP\nExamples:\n" + roff_text(command.examples);
  }
  return roff;
}

}  // namespace hindsight
