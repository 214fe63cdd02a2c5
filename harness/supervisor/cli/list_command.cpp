#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/base/json.hpp"
#include "checkers/models/table.hpp"
#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/plugins/targets.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

/// Each row is a label and its description.
using Table = std::vector<std::pair<std::string, std::string>>;

std::string table_text(std::string_view title, const Table& rows, Palette palette) {
  std::size_t width = 0;
  for (const auto& row : rows) width = std::max(width, row.first.size());
  std::string text = palette.paint(Tone::strong, title);
  for (const auto& [label, description] : rows) {
    text += fmt::format("\n  {:{}}  {}", label, width,
                        wrapped(description, std::min<std::size_t>(width + 4, 70)));
    while (text.ends_with(' ')) text.pop_back();
  }
  return text;
}

Table structure_rows(const std::vector<Structure>& structures) {
  std::size_t width = 0;
  for (const Structure& s : structures) width = std::max(width, printable(s.name).size());
  Table rows;
  for (const Structure& s : structures) {
    rows.emplace_back(fmt::format("{:{}}  {}", printable(s.name), width, s.can.model->name),
                      printable(s.description));
  }
  return rows;
}

Table workload_rows() {
  Table rows;
  for (const WorkloadInfo& workload : all_workloads())
    rows.emplace_back(workload.name, workload.description);
  return rows;
}

Table model_rows() {
  Table rows;
  for (const Model* model : all_models()) rows.emplace_back(model->name, describe(*model));
  return rows;
}

RunVerdict execute_list(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  Terminal& terminal = invocation.terminal;
  Selection selection = select_structures(arguments.operands(), arguments.rest(), terminal);
  std::erase_if(selection.structures, [&](const Structure& structure) {
    if (structure.problem.empty()) return false;
    selection.bad_targets.push_back({structure.name, structure.name + ": " + structure.problem});
    return true;
  });
  for (const BadTarget& bad : selection.bad_targets) terminal.error(bad.problem);

  if (arguments.has("json")) {
    for (const Structure& structure : selection.structures) {
      terminal.finding(json_line({{"structure", structure.name},
                                  {"model", structure.can.model->name},
                                  {"description", structure.description}}));
    }
  } else if (!selection.structures.empty()) {
    const Palette palette = terminal.palette();
    terminal.finding(table_text("Structures", structure_rows(selection.structures), palette));
    if (arguments.operands().empty()) {
      terminal.finding("\n" + table_text("Workloads", workload_rows(), palette));
      terminal.finding("\n" + table_text("Models", model_rows(), palette));
    }
  }
  return selection.bad_targets.empty() ? RunVerdict::pass : RunVerdict::error;
}

}  // namespace

Command list_command() {
  return {
      .name = "list",
      .operands = "[TARGET...] [options] [-- FLAGS]",
      .summary = "List structures, workloads and models",
      .details = "Given targets, it lists the structures that 'run' would select.",
      .examples = "  hindsight list\n  hindsight list my_map.cpp --json -- -ltbb",
      .options = {{"json", nullptr, "Print one JSON object for each structure, and nothing else."}},
      .execute = execute_list};
}

}  // namespace hindsight
