#include "harness/cli/study.hpp"

#include <fmt/format.h>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/legal_order.hpp"
#include "checkers/parallel.hpp"
#include "harness/cli/quantities.hpp"
#include "harness/cli/reading.hpp"
#include "harness/cli/running.hpp"
#include "harness/failures/round_file.hpp"
#include "harness/system/interrupts.hpp"

namespace hindsight {
namespace {

using Clock = std::chrono::steady_clock;

/// The verdict is known by then, and a larger witness is better than a long wait.
constexpr Duration longest_witness_search = std::chrono::seconds(10);

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::string reading_progress(const TextSource& source, std::size_t operations) {
  std::string line = fmt::format("{}  reading  {}", printable(abbreviated(source.name(), 40)),
                                 counted(operations, "operation"));
  if (source.size() == 0) return line;
  return fmt::format("{}  {}%", line,
                     std::min<std::size_t>(100, 100 * source.bytes_read() / source.size()));
}

void add_evidence(CheckedFile& file, bool wants_order, CheckLimits limits, Terminal& terminal) {
  if (file.result.verdict == Verdict::violation) {
    limits.deadline = std::min(limits.deadline, Clock::now() + longest_witness_search);
    file.witness = find_witness(file.history, file.result.stuck, limits);
  } else if (file.result.verdict == Verdict::linearizable && wants_order) {
    file.order = find_legal_order(file.history, limits);
    if (!file.order)
      terminal.warn(file.name + ": a limit was reached before a legal order could be listed");
  }
}

}  // namespace

StudyOptions given_study_options(const Arguments& arguments) {
  StudyOptions options{.read = given_read_options(arguments), .cores = given_cores(arguments)};
  arguments.read("timeout", options.timeout, parse_positive_duration);
  arguments.read("max-memory", options.max_memory, parse_size);
  return options;
}

CheckedFile study(const std::string& path, StudyOptions options, Terminal& terminal,
                  const std::function<History(HistoryFile)>& take_history) {
  const Clock::time_point start = Clock::now();
  options.read.limits = {.deadline = start + options.timeout, .bytes = options.max_memory};
  TextSource source = TextSource::from_file(path);
  options.read.progress = [&](std::size_t operations) {
    if (terminal.wants_progress()) terminal.progress(reading_progress(source, operations));
  };
  const Spread spread = spread_over_cores(options.cores);
  HistoryFile read = read_history(source, options.read);
  if (options.shows_reading_warnings) {
    for (const std::string& warning : read.warnings) terminal.warn(warning);
  }
  CheckedFile file{.name = path,
                   .read_whole = read.limit == Limit::none,
                   .result = {Verdict::unknown, read.limit}};
  file.history = take_history(std::move(read));
  file.read_seconds = seconds_since(start);
  if (!file.read_whole) return file;

  const Clock::time_point read_end = Clock::now();
  CheckLimits limits = options.read.limits.postponed(source.time_waited());
  limits.bytes -= std::min(limits.bytes, file.history.bytes());
  limits.cancel = &interrupt_flag();
  const InterruptScope interruptible;
  if (terminal.wants_progress()) terminal.progress(printable(abbreviated(path, 40)) + "  checking");
  Diagnostics(path).at_line(0, [&] {
    file.result = Checker(spread, {options.algorithm, /*tries_narrow_search=*/false})
                      .check(file.history, limits);
  });
  file.check_seconds = seconds_since(read_end);
  add_evidence(file, options.wants_order, limits, terminal);
  return file;
}

StudiedRound study_round(const std::string& path, const StudyOptions& options, Terminal& terminal) {
  StudiedRound studied;
  studied.file = study(path, options, terminal, [&](HistoryFile read) {
    if (read.limit != Limit::none) return std::move(read.history);
    studied.round = to_saved_round(std::move(read), path);
    return std::move(studied.round.history);
  });
  return studied;
}

}  // namespace hindsight
