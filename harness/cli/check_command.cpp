#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "checkers/parallel.hpp"
#include "harness/cli/command.hpp"
#include "harness/cli/quantities.hpp"
#include "harness/cli/reading.hpp"
#include "harness/cli/running.hpp"
#include "harness/reports/check_report.hpp"
#include "harness/system/interrupts.hpp"

namespace hindsight {
namespace {

using Clock = std::chrono::steady_clock;

struct CheckOptions {
  ReadOptions read;
  Duration timeout = std::chrono::seconds(60);
  std::size_t max_memory = std::size_t{2} << 30U;
  std::uint32_t cores = 1;
};

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// A crash's history is often linearizable, and a bare pass would read as if nothing were wrong.
void note_recorded_failure(const std::string& path, const Json& header, Terminal& terminal) {
  const Json::json_pointer kind("/failure/kind");
  if (!header.contains(kind) || !header[kind].is_string() || header[kind] == "violation") return;
  terminal.warn(
      fmt::format("{} records a failure of the kind {}, which 'check' does not judge; "
                  "'replay' does",
                  path, in_quotes(header[kind].get<std::string>())));
}

CheckedFile check_file(const std::string& path, CheckOptions options, Terminal& terminal) {
  const Clock::time_point start = Clock::now();
  options.read.limits = {.deadline = start + options.timeout, .bytes = options.max_memory};
  TextSource source = TextSource::from_file(path);
  HistoryFile read = read_history(source, options.read);
  for (const std::string& warning : read.warnings) terminal.warn(warning);
  note_recorded_failure(path, *read.header, terminal);

  CheckedFile file{.name = path,
                   .history = std::move(read.history),
                   .read_whole = read.limit == Limit::none,
                   .result = {Verdict::unknown, read.limit},
                   .read_seconds = seconds_since(start)};
  if (!file.read_whole) return file;

  const Clock::time_point read_end = Clock::now();
  CheckLimits limits = options.read.limits.postponed(source.time_waited());
  limits.bytes -= std::min(limits.bytes, file.history.bytes());
  limits.cancel = &interrupt_flag();
  const InterruptScope interruptible;
  file.result = Checker(spread_over_cores(options.cores)).check(file.history, limits);
  file.check_seconds = seconds_since(read_end);
  return file;
}

RunVerdict check_and_report(const std::string& path, const CheckOptions& options,
                            const Invocation& invocation) {
  Terminal& terminal = invocation.terminal;
  const bool json = invocation.arguments.has("json");
  try {
    const CheckedFile file = check_file(path, options, terminal);
    terminal.finding(json ? check_json(file) : check_text(file, terminal.palette()));
    if (file.result.verdict == Verdict::linearizable) return RunVerdict::pass;
    return file.result.verdict == Verdict::violation ? RunVerdict::fail : RunVerdict::unknown;
  } catch (const InputError& error) {
    terminal.error(error.what());
    if (json) terminal.finding(check_error_json(path, error.what()));
    return RunVerdict::error;
  }
}

RunVerdict execute_check(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  CheckOptions options{.read = given_read_options(arguments), .cores = given_cores(arguments)};
  arguments.read("timeout", options.timeout, parse_positive_duration);
  arguments.read("max-memory", options.max_memory, parse_size);
  arguments.require_one_of("checker", {"auto", "wing-gong"});
  std::vector<std::string> paths = arguments.operands();
  paths.insert(paths.end(), arguments.rest().begin(), arguments.rest().end());
  if (paths.empty()) throw InputError("name a history to check, or - for standard input");

  RunVerdict worst = RunVerdict::pass;
  for (const std::string& path : paths) {
    if (interrupted()) return std::max(worst, RunVerdict::unknown);
    worst = std::max(worst, check_and_report(path, options, invocation));
  }
  return worst;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .operands = "FILE... [options]",
          .summary = "Check recorded histories for linearizability",
          .details =
              "A history is JSON Lines, one operation a line, and - is standard input:\n"
              R"(  {"thread":0,"op":"insert","key":3,"result":true,"call":10,"return":25})",
          .examples =
              "  hindsight check history.jsonl\n"
              "  ./my_test | hindsight check - --model map --json",
          .options = with_reading_options({
              {"checker", "NAME", "auto, the default, or wing-gong."},
              {"timeout", "60s", "For each file. Past it, the verdict is unknown."},
              {"max-memory", "2G", "Likewise."},
              {"jobs", "N", "Cores to use. The default is all."},
              {"json", nullptr, "Print one JSON object for each file, and nothing else."},
          }),
          .execute = execute_check};
}

}  // namespace hindsight
