#include "harness/supervisor/cli/run_each.hpp"

#include <fmt/format.h>

#include <system_error>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/plugins/trust.hpp"
#include "harness/supervisor/reports/junit.hpp"
#include "harness/supervisor/reports/run_report.hpp"
#include "harness/supervisor/runs/run.hpp"
#include "harness/supervisor/stages/stage.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

/// Prints results as they come, and sums them up.
class ResultPrinter {
 public:
  explicit ResultPrinter(const Invocation& invocation)
      : invocation_(invocation),
        json_(invocation.arguments.has("json")),
        junit_file_(given_junit_file(invocation.arguments)) {}

  void add(const RunResult& result, bool names_itself = false) {
    Terminal& terminal = invocation_.terminal;
    counts_.add(result.verdict);
    if (!junit_file_.empty()) suite_.cases.push_back(junit_case(result, invocation_.program));
    if (result.verdict == RunVerdict::error) {
      terminal.error(names_itself ? result.message : result.structure + ": " + result.message);
    }
    if (json_) {
      terminal.finding(run_json(result));
    } else if (result.verdict != RunVerdict::error) {
      terminal.finding(
          run_text(result, invocation_.program,
                   ReportStyle::of(terminal, given_trace_detail(invocation_.arguments))));
    }
  }

  /// For JUnit, which would otherwise look complete.
  void add_not_run(const Structure& structure) {
    suite_.cases.push_back({structure.name, structure.name, 0, RunVerdict::unknown, "missing",
                            "interrupted before it ran"});
  }

  RunVerdict finish() {
    if (!junit_file_.empty()) replace_file(junit_file_, junit_xml(suite_));
    if (counts_.total() > 1 && !json_) {
      invocation_.terminal.finding(
          fmt::format("Of {} structures, {}.", counts_.total(), counts_.text()));
    }
    return counts_.worst();
  }

 private:
  const Invocation& invocation_;
  bool json_;
  std::filesystem::path junit_file_;
  JunitSuite suite_{"hindsight"};
  VerdictCounts counts_;
};

}  // namespace

void allow_replays_of(const Structure& structure, Terminal& terminal) {
  try {
    if (!structure.plugin->source.built_in()) remember_as_trusted(structure.plugin->source);
  } catch (const InputError& error) {
    terminal.warn(error.what());
  }
}

RunVerdict run_each(const Selection& selection, const RunOptions& options,
                    const Invocation& invocation,
                    const std::function<RunResult(const Structure&)>& run) {
  ResultPrinter printer(invocation);
  for (const BadTarget& bad : selection.bad_targets) {
    if (interrupted()) return RunVerdict::unknown;
    printer.add({bad.target, RunVerdict::error, bad.problem, "", options.seed}, true);
  }
  require_settings_read(selection.structures, given_settings(invocation.arguments),
                        options.hang_timeout);
  for (const Structure& structure : selection.structures) {
    if (interrupted() && !invocation.arguments.has("json") &&
        &structure != selection.structures.data()) {
      const auto left = static_cast<std::size_t>(&selection.structures.back() - &structure) + 1;
      invocation.terminal.warn(
          fmt::format("interrupted with {} not run", counted(left, "structure")));
      for (const Structure& not_run : std::span(selection.structures).last(left))
        printer.add_not_run(not_run);
      return std::max(printer.finish(), RunVerdict::unknown);
    }
    allow_replays_of(structure, invocation.terminal);
    try {
      printer.add(run(structure));
    } catch (const std::system_error& error) {
      printer.add({structure.name, RunVerdict::error, error.what(), "", options.seed});
    }
  }
  return printer.finish();
}

}  // namespace hindsight
