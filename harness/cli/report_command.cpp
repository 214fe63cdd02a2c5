#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "checkers/legal_order.hpp"
#include "checkers/parallel.hpp"
#include "harness/cli/command.hpp"
#include "harness/cli/quantities.hpp"
#include "harness/cli/reading.hpp"
#include "harness/cli/running.hpp"
#include "harness/failures/round_file.hpp"
#include "harness/reports/check_report.hpp"
#include "harness/reports/failure_report.hpp"
#include "harness/reports/layout.hpp"
#include "harness/reports/page/page.hpp"
#include "harness/system/cores.hpp"
#include "harness/system/files.hpp"

namespace hindsight {
namespace {

struct ReportOptions {
  ReadOptions read;
  Duration timeout = std::chrono::seconds(60);
  std::size_t max_memory = std::size_t{2} << 30U;
  std::string html;
};

struct Reported {
  CheckedFile file;
  SavedRound round;  ///< Its history has been moved to `file`.
};

/// Reads and checks a file, and finds the evidence that the report will show.
Reported study(const std::string& path, ReportOptions options, Terminal& terminal) {
  const auto start = CheckLimits::Clock::now();
  options.read.limits = {.deadline = start + options.timeout, .bytes = options.max_memory};
  TextSource source = TextSource::from_file(path);
  HistoryFile read = read_history(source, options.read);
  for (const std::string& warning : read.warnings) terminal.warn(warning);
  CheckedFile file{.name = path,
                   .read_whole = read.limit == Limit::none,
                   .result = {Verdict::unknown, read.limit}};
  SavedRound round;
  if (file.read_whole) {
    round = to_saved_round(std::move(read), path);
    file.history = std::move(round.history);
    CheckLimits limits = options.read.limits.postponed(source.time_waited());
    limits.bytes -= std::min(limits.bytes, file.history.bytes());
    file.result = Checker(spread_over_cores(available_cores())).check(file.history, limits);
    if (file.result.verdict == Verdict::violation) {
      file.witness = find_witness(file.history, file.result.stuck, limits);
    } else if (file.result.verdict == Verdict::linearizable && !options.html.empty()) {
      file.order = find_legal_order(file.history, limits);
      if (!file.order) terminal.warn(path + ": a limit was reached before a legal order was found");
    }
  }
  file.check_seconds = std::chrono::duration<double>(CheckLimits::Clock::now() - start).count();
  return {std::move(file), std::move(round)};
}

RunVerdict verdict_drawn(const Reported& reported) {
  if (reported.file.witness || unjudged_failure(reported.round) != nullptr) return RunVerdict::fail;
  return reported.file.result.verdict == Verdict::unknown ? RunVerdict::unknown : RunVerdict::pass;
}

void print_report(Reported reported, Terminal& terminal) {
  SavedRound& round = reported.round;
  const bool still_fails = reported.file.witness || unjudged_failure(round) != nullptr;
  if (!round.failure || !still_fails)
    return terminal.finding(check_text(reported.file, terminal.palette()));
  round.history = std::move(reported.file.history);
  const Palette palette = terminal.palette();
  const std::string& name = round.origin ? round.origin->structure : reported.file.name;
  std::string details = failure_details(round, reported.file.witness, palette);
  details.pop_back();
  terminal.finding(fmt::format("{}  {}: {}\n\n{}", palette.paint(Tone::bad, "FAIL"),
                               palette.paint(Tone::strong, printable(name)),
                               headline(round.failure->kind), details));
}

RunVerdict report_file(const std::string& path, const ReportOptions& options, Terminal& terminal) {
  try {
    Reported reported = study(path, options, terminal);
    const RunVerdict verdict = verdict_drawn(reported);
    if (options.html.empty()) {
      print_report(std::move(reported), terminal);
    } else if (reported.file.read_whole) {
      replace_file(options.html, page_html(reported.file, reported.round));
      terminal.note("Wrote " + path_word(options.html));
    } else {
      print_report(std::move(reported), terminal);
      terminal.warn("no page was written, since the file was not read to its end");
    }
    return verdict;
  } catch (const InputError& error) {
    terminal.error(error.what());
    return RunVerdict::error;
  }
}

std::string page_path(const std::string& file, const std::vector<std::string>& paths) {
  if (paths.size() > 1) throw InputError("a page shows one file, so name only one");
  if (file.empty() || file == "-") throw InputError("must name a file");
  std::error_code ignored;
  if (std::filesystem::equivalent(file, paths.front() == "-" ? "/dev/stdin" : paths.front(),
                                  ignored)) {
    throw InputError("it would overwrite the history itself");
  }
  require_writable_file(file);
  return file;
}

RunVerdict execute_report(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  std::vector<std::string> paths = arguments.operands();
  paths.insert(paths.end(), arguments.rest().begin(), arguments.rest().end());
  if (paths.empty()) throw InputError("name a history or a failure file, or - for standard input");
  ReportOptions options{.read = given_read_options(arguments)};
  arguments.read("timeout", options.timeout, parse_positive_duration);
  arguments.read("max-memory", options.max_memory, parse_size);
  arguments.read("html", options.html,
                 [&](const std::string& file) { return page_path(file, paths); });

  RunVerdict worst = RunVerdict::pass;
  for (const std::string& path : paths)
    worst = std::max(worst, report_file(path, options, invocation.terminal));
  return worst;
}

}  // namespace

Command report_command() {
  return {.name = "report",
          .operands = "FILE... [options]",
          .summary = "Draw a history or a failure",
          .details = "It draws in the terminal, or with --html as a page that works offline.",
          .examples =
              "  hindsight report history.jsonl\n"
              "  hindsight report hindsight-out/my-list-3f2a91.jsonl --html failure.html",
          .options = with_reading_options({
              {"html", "FILE", "Write a page there instead."},
              {"timeout", "60s", "For checking each file. Past it, the verdict is unknown."},
              {"max-memory", "2G", "Likewise."},
          }),
          .execute = execute_report};
}

}  // namespace hindsight
