#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/cli/check_file.hpp"
#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/cli/report_campaign.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/findings/shrunk_twin.hpp"
#include "harness/supervisor/reports/check_report.hpp"
#include "harness/supervisor/reports/failure_report.hpp"
#include "harness/supervisor/reports/page/page.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

struct ReportOptions {
  CheckFileOptions checking;
  TraceDetail trace;
  std::string program;
  std::string html;
};

RunVerdict verdict_drawn(const CheckedRound& reported) {
  if (reported.file.witness || unjudged_failure(reported.round) != nullptr) return RunVerdict::fail;
  return reported.file.result.verdict == Verdict::unknown ? RunVerdict::unknown : RunVerdict::pass;
}

void print_report(CheckedRound reported, TraceDetail trace, Terminal& terminal) {
  SavedRound& round = reported.round;
  const bool still_fails = reported.file.witness || unjudged_failure(round) != nullptr;
  if (!round.failure || !still_fails)
    return terminal.finding(check_text(reported.file, terminal.palette()));
  round.history = std::move(reported.file.history);
  const Palette palette = terminal.palette();
  const std::string& name = round.origin ? round.origin->structure : reported.file.name;
  std::string details =
      failure_details(round, reported.file.witness, ReportStyle::of(terminal, trace));
  std::vector<std::string> notes = reported.file.notes;
  if (!reported.file.doubt.empty()) notes.push_back(reported.file.doubt);
  details.pop_back();
  details += check_notes_text(notes, palette);
  terminal.finding(fmt::format("{}  {}: {}\n\n{}", palette.paint(Tone::bad, "FAIL"),
                               palette.paint(Tone::strong, printable(name)),
                               headline(round.failure->kind), details));
}

/// One that cannot be read costs only its link.
std::optional<CheckedRound> checked_twin(const CheckedRound& reported, CheckFileOptions options,
                                         Terminal& terminal) {
  if (reported.file.name == "-") return std::nullopt;
  const auto path = find_shrunk_twin(reported.file.name, reported.round);
  if (!path) return std::nullopt;
  options.shows_reading_warnings = false;
  try {
    CheckedRound twin = check_round_file(*path, options, terminal);
    if (twin.file.read_whole) return twin;
  } catch (const InputError& error) {
    terminal.warn(fmt::format("the page leaves out the shrunk failure: {}", error.what()));
  }
  return std::nullopt;
}

void write_page(const CheckedRound& reported, const ReportOptions& options, Terminal& terminal) {
  PageOptions page{.program = options.program, .trace = options.trace};
  const std::optional<CheckedRound> twin = checked_twin(reported, options.checking, terminal);
  if (twin) page.shrunk.emplace(PageSubject{twin->file, twin->round});
  replace_file(options.html, page_html({reported.file, reported.round}, page));
  terminal.note("Wrote " + path_word(options.html) +
                (twin ? ", which also holds " + path_word(twin->file.name) : ""));
}

RunVerdict report_file(const std::string& path, const ReportOptions& options, Terminal& terminal) {
  try {
    CheckedRound reported = check_round_file(path, options.checking, terminal);
    const RunVerdict verdict = verdict_drawn(reported);
    if (options.html.empty()) {
      print_report(std::move(reported), options.trace, terminal);
    } else if (reported.file.read_whole) {
      write_page(reported, options, terminal);
    } else {
      print_report(std::move(reported), options.trace, terminal);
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

bool names_folders(const std::vector<std::string>& paths) {
  const auto is_folder = [](const std::string& path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_directory(path, ignored);
  };
  const auto is_file = [&](const std::string& path) {
    std::error_code ignored;
    return path == "-" || (std::filesystem::exists(path, ignored) && !is_folder(path));
  };
  if (std::none_of(paths.begin(), paths.end(), is_folder)) return false;
  if (std::none_of(paths.begin(), paths.end(), is_file)) return true;
  throw InputError("name either files or a campaign's folders, not both");
}

RunVerdict execute_report(const Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  std::vector<std::string> paths = arguments.operands();
  paths.insert(paths.end(), arguments.rest().begin(), arguments.rest().end());
  if (paths.empty()) {
    throw InputError(
        "name a history or a failure file, - for standard input, or a campaign's folder");
  }
  if (names_folders(paths)) {
    if (arguments.has("trace"))
      throw InputError("--trace is for a failure file, not a campaign's results");
    if (arguments.has("initial"))
      throw InputError("--initial is for a history, not a campaign's results");
    return report_campaign(paths, invocation);
  }
  for (const char* option : {"junit", "coverage"}) {
    if (!arguments.has(option)) continue;
    throw InputError(fmt::format(
        "--{} is for a campaign's results, so name the folder that holds them", option));
  }
  ReportOptions options{given_check_file_options(arguments), given_trace_detail(arguments),
                        invocation.program};
  options.checking.wants_order = arguments.has("html");
  arguments.read("html", options.html,
                 [&](const std::string& file) { return page_path(file, paths); });

  RunVerdict worst = RunVerdict::pass;
  for (const std::string& path : paths) {
    if (interrupted()) return std::max(worst, RunVerdict::unknown);
    worst = std::max(worst, report_file(path, options, invocation.terminal));
  }
  return worst;
}

}  // namespace

Command report_command() {
  return {
      .name = "report",
      .operands = "PATH... [options]",
      .summary = "Draw a history, a failure or a campaign's results",
      .details =
          "It draws in the terminal, or with --html as a page that works offline. Given the "
          "folders of a campaign's shards, it merges them and names any job that is missing.",
      .examples =
          "  hindsight report history.jsonl\n"
          "  hindsight report hindsight-out/my-list-3f2a91.jsonl --html failure.html\n"
          "  hindsight report shard-0 shard-1 --html report.html --junit report.xml",
      .options = with_checking_options({
          {"html", "FILE", "Write a page there. A campaign's failures get pages beside it."},
          {"junit", "FILE", "Write a campaign's results there as JUnit XML."},
          {"coverage", "FILE", "Write the coverage of all its jobs there, as an LCOV tracefile."},
          trace_option(),
          {"timeout", "60s", "For checking each file. Past it, the verdict is unknown."},
          {"max-memory", "2G", "Likewise."},
      }),
      .execute = execute_report};
}

}  // namespace hindsight
