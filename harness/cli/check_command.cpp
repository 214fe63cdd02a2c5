#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/legal_order.hpp"
#include "checkers/parallel.hpp"
#include "harness/cli/command.hpp"
#include "harness/cli/quantities.hpp"
#include "harness/cli/reading.hpp"
#include "harness/cli/running.hpp"
#include "harness/reports/check_report.hpp"
#include "harness/system/files.hpp"
#include "harness/system/interrupts.hpp"

namespace hindsight {
namespace {

using Clock = std::chrono::steady_clock;

struct CheckOptions {
  ReadOptions read;
  Duration timeout = std::chrono::seconds(60);
  std::size_t max_memory = std::size_t{2} << 30U;
  std::uint32_t cores = 1;
  std::optional<Algorithm> algorithm;
  std::string witness_file;
  bool explain = false;
};

/// The verdict is known by then, and a larger witness is better than a long wait.
constexpr Duration longest_witness_search = std::chrono::seconds(10);

std::optional<Algorithm> parse_algorithm(std::string_view name) {
  std::vector<std::string> names(algorithm_names.begin(), algorithm_names.end());
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<Algorithm>(found - names.begin());
  if (name == "auto") return std::nullopt;
  names.emplace_back("auto");
  throw InputError(unknown_name("checker", name, names));
}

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

std::string reading_progress(const TextSource& source, std::size_t operations) {
  std::string line = fmt::format("{}  reading  {}", printable(abbreviated(source.name(), 40)),
                                 counted(operations, "operation"));
  if (source.size() == 0) return line;
  return fmt::format("{}  {}%", line,
                     std::min<std::size_t>(100, 100 * source.bytes_read() / source.size()));
}

/// Adds the witness of a violation, or the legal order of a pass if that was asked for.
void add_evidence(CheckedFile& file, const CheckOptions& options, CheckLimits limits,
                  Terminal& terminal) {
  if (file.result.verdict == Verdict::violation) {
    limits.deadline = std::min(limits.deadline, Clock::now() + longest_witness_search);
    file.witness = find_witness(file.history, file.result.stuck, limits);
    if (options.witness_file.empty()) return;
    replace_file(options.witness_file, history_text(file.witness->history));
    file.witness_file = options.witness_file;
  } else if (file.result.verdict == Verdict::linearizable && options.explain) {
    file.order = find_legal_order(file.history, limits);
    if (!file.order)
      terminal.warn(file.name + ": a limit was reached before a legal order could be listed");
  }
}

CheckedFile check_file(const std::string& path, CheckOptions options, Terminal& terminal) {
  const Clock::time_point start = Clock::now();
  options.read.limits = {.deadline = start + options.timeout, .bytes = options.max_memory};
  TextSource source = TextSource::from_file(path);
  options.read.progress = [&](std::size_t operations) {
    if (terminal.wants_progress()) terminal.progress(reading_progress(source, operations));
  };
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
  if (terminal.wants_progress()) terminal.progress(printable(abbreviated(path, 40)) + "  checking");
  Diagnostics(path).at_line(0, [&] {
    file.result = Checker(spread_over_cores(options.cores),
                          {options.algorithm, /*tries_narrow_search=*/false})
                      .check(file.history, limits);
  });
  file.check_seconds = seconds_since(read_end);
  add_evidence(file, options, limits, terminal);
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

std::string witness_path(const std::string& file, const std::vector<std::string>& histories) {
  if (histories.size() > 1) throw InputError("it saves one witness, so name one history");
  std::error_code ignored;
  if (std::filesystem::equivalent(file, histories.front(), ignored))
    throw InputError("it would overwrite the history itself");
  if (file.empty() || file == "-") throw InputError("must name a file");
  require_writable_file(file);
  return file;
}

RunVerdict execute_check(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  CheckOptions options{.read = given_read_options(arguments), .cores = given_cores(arguments)};
  arguments.read("timeout", options.timeout, parse_positive_duration);
  arguments.read("max-memory", options.max_memory, parse_size);
  arguments.read("checker", options.algorithm, parse_algorithm);
  options.explain = arguments.has("explain");
  std::vector<std::string> paths = arguments.operands();
  paths.insert(paths.end(), arguments.rest().begin(), arguments.rest().end());
  if (paths.empty()) throw InputError("name a history to check, or - for standard input");
  arguments.read("witness", options.witness_file,
                 [&](const std::string& file) { return witness_path(file, paths); });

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
              R"(  {"thread":0,"op":"insert","key":3,"result":true,"call":10,"return":25})"
              "\nJepsen's histories, as EDN, JSON or a log, are recognised too.",
          .examples =
              "  hindsight check history.jsonl\n"
              "  ./my_test | hindsight check - --model map --json",
          .options = with_reading_options({
              {"checker", "NAME", "auto, the default, set-sweep, search-recency or wing-gong."},
              {"witness", "FILE", "Save the counterexample of a violation, as a history."},
              {"explain", nullptr, "On a pass, print one legal order."},
              {"timeout", "60s", "For each file. Past it, the verdict is unknown."},
              {"max-memory", "2G", "Likewise."},
              {"jobs", "N", "Cores to use. The default is all."},
              {"json", nullptr, "Print one JSON object for each file, and nothing else."},
          }),
          .execute = execute_check};
}

}  // namespace hindsight
