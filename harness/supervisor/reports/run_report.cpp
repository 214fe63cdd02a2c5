#include "harness/supervisor/reports/run_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/base/json.hpp"
#include "checkers/base/text.hpp"
#include "harness/supervisor/coverage/coverage_text.hpp"
#include "harness/supervisor/reports/failure_report.hpp"
#include "harness/supervisor/reports/memory_order_report.hpp"
#include "harness/supervisor/runs/assessment.hpp"
#include "harness/supervisor/runs/result_json.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

std::string counts_text(const NamedCounts& counts) {
  std::vector<std::string> parts;
  for (const auto& [name, count] : counts) {
    parts.push_back(fmt::format("{} {}", printable(name), with_commas(count)));
  }
  return joined(parts, ", ");
}

/// Claims no more than was covered.
std::string exhaustive_text(const RunTotals& totals, std::uint32_t bound) {
  std::vector<std::string> parts;
  if (totals.scenarios_exhausted > 0) {
    parts.push_back(fmt::format("up to {} in {}", counted(bound, "preemption"),
                                counted(totals.scenarios_exhausted, "scenario")));
  }
  if (totals.bounds_done > 0) {
    parts.push_back(fmt::format("up to {} in one that the budget cut short",
                                counted(totals.bounds_done - 1, "preemption")));
  }
  if (parts.empty()) return "no bound was completed, not even 0 preemptions";
  return fmt::format(
      "each order of atomic operations, locks and waits with {}{}. {}", joined(parts, ", and "),
      totals.spins_cut > 0 ? "; but where a thread seemed to spin, it was made to give way" : "",
      exhaustive_limit);
}

std::string memory_text(const RunResult& result) {
  if (result.coverage.frees == 0) return frees_text(result.coverage);
  return fmt::format(
      "controlled rounds look for {}double free; {}",
      result.detectors.use_after_free ? "accesses out of bounds, use after free and " : "",
      frees_text(result.coverage));
}

std::string notes_text(const std::vector<std::string>& notes, Palette palette) {
  std::string text;
  for (const std::string& note : notes) {
    text += "\n  " + palette.paint(Tone::unsure, "Note: ") +
            wrapped(as_sentence(printable_lines(note)), 8);
  }
  return text;
}

std::string totals_text(const RunResult& result, Palette palette) {
  const RunTotals& totals = result.totals;
  if (totals.rounds == 0) return "";
  std::string text;
  const auto add_row = [&](std::string_view label, const std::string& content) {
    text += "\n  " + palette.paint(Tone::faint, fmt::format("{:12}", label)) + wrapped(content, 14);
  };
  NamedCounts kinds;
  for (const Signature& operation :
       result.model != nullptr ? result.model->operations : structure_operations) {
    const std::uint64_t count = totals.by_kind.at(static_cast<std::size_t>(operation.kind));
    if (count > 0) add_count(kinds, operation.name, count);
  }
  const std::string undecided =
      totals.undecided == 0 ? "" : fmt::format("; {} undecided", with_commas(totals.undecided));
  add_row("rounds", fmt::format("{} ({}){}", with_commas(totals.rounds),
                                counts_text(totals.rounds_by_scheduler()), undecided));
  if (totals.operations == 0) return text;
  add_row("operations", fmt::format("{} ({})", with_commas(totals.operations), counts_text(kinds)));
  if (!result.not_offered.empty()) add_row("not offered", joined(result.not_offered, ", "));
  const double percent =
      100.0 * static_cast<double>(totals.overlapped) / static_cast<double>(totals.operations);
  add_row("overlapped", totals.most_threads <= 1
                            ? "none: there was one thread"
                            : fmt::format("{} ({:.2g}%) ran beside another thread's",
                                          with_commas(totals.overlapped), std::min(percent, 99.0)));
  add_row("largest", fmt::format("{}, {}", counted(totals.most_threads, "thread"),
                                 result.model != nullptr
                                     ? result.model->describe_size(totals.most_keys, "in a set-up")
                                     : counted(totals.most_keys, "key")));
  if (totals.deep_rounds > 0) {
    add_row("deep", fmt::format("{} raced a rare operation, after set-ups of up to {}",
                                counted(totals.deep_rounds, "round"),
                                counted(totals.longest_setup, "operation")));
  }
  if (totals.rounds_under(*schedulers::exhaustive) > 0)
    add_row("exhaustive", exhaustive_text(totals, result.preemptions));
  const auto ran_under_control = [&](const SchedulerKind& kind) {
    return kind.is_controlled() && kind.is_offered() && totals.rounds_under(kind) > 0;
  };
  for (const auto& [label, content] : coverage_rows(result.coverage)) add_row(label, content);
  if (std::ranges::any_of(scheduler_kinds, ran_under_control)) {
    add_row("memory", memory_text(result));
    add_row("orders", orders_text(totals));
  }
  for (std::size_t i = 0; i < detector_kinds.size(); ++i) {
    const DetectorKind& kind = detector_kinds.at(i);
    if (totals.tested.at(i) > 0)
      add_row(kind.name, fmt::format(fmt::runtime(kind.summary), with_commas(totals.tested.at(i))));
  }
  if (!totals.counters.empty()) add_row("counters", counts_text(totals.counters));
  if (const std::string never = totals.untested(); !never.empty()) add_row("not tested", never);
  return text;
}

std::string failure_text(const Finding& finding, const RunResult& result, std::string_view program,
                         const ReportStyle& style) {
  const Palette palette = style.palette;
  const SavedRound& round = finding.round;
  const std::size_t size = round.scenario.value().calls();
  std::string facts =
      fmt::format("({}, seed {}, round {}, {}", round.origin.value().scheduler, result.seed,
                  with_commas(finding.rounds), seconds_text(finding.seconds));
  if (size < finding.first_size)
    facts += fmt::format("; shrunk from {} to {}", counted(finding.first_size, "operation"), size);
  const std::string name = printable(result.structure);
  const std::string_view kind = headline(round.failure.value().kind);
  const bool fits = name.size() + kind.size() + facts.size() + 11 <= report_width;
  std::string text =
      fmt::format("{}  {}: {}{}{})\n\n", palette.paint(Tone::bad, "FAIL"),
                  palette.paint(Tone::strong, name), kind, fits ? "  " : "\n      ", facts);
  text += failure_details(round, finding.witness, style);
  const std::vector<std::string>& notes =
      result.kept_going || &finding != result.findings.data() ? finding.notes : result.notes;
  if (!notes.empty()) text += notes_text(notes, palette).substr(1) + "\n\n";
  if (finding.file.empty()) return text + "  The failure could not be saved.\n";
  return text + fmt::format("  Replay:  {} replay {}\n", shell_word(program),
                            path_word(finding.file.string()));
}

}  // namespace

std::string run_text(const RunResult& result, std::string_view program, const ReportStyle& style) {
  if (result.kept_going && !result.findings.empty()) {
    std::string text;
    for (const Finding& finding : result.findings)
      text += failure_text(finding, result, program, style) + "\n";
    std::vector<std::string> notes = result.notes;
    std::erase_if(notes, [&](const std::string& note) {
      return std::ranges::count(result.findings[0].notes, note) > 0;
    });
    return text + fmt::format("{} had {} in {} and {}. A frequent one may still hide others.{}\n",
                              printable(result.structure),
                              counted(result.findings.size(), "distinct failure"),
                              counted(result.totals.rounds, "round"), seconds_text(result.seconds),
                              notes_text(notes, style.palette));
  }
  std::vector<std::string> failures;
  for (const Finding& finding : result.findings)
    failures.push_back(failure_text(finding, result, program, style));
  if (!failures.empty()) return joined(failures, "\n");
  const Palette palette = style.palette;
  const bool passed = result.verdict == RunVerdict::pass;
  std::string text = fmt::format(
      "{}  {}  ({}, seed {}, {})",
      passed ? palette.paint(Tone::good, "PASS") : palette.paint(Tone::unsure, "UNKNOWN"),
      palette.paint(Tone::strong, printable(result.structure)), result.method, result.seed,
      seconds_text(result.seconds));
  if (!passed) text += "\n  " + wrapped(as_sentence(printable_lines(result.message)), 2);
  return text + totals_text(result, palette) + notes_text(result.notes, palette);
}

std::string run_json(const RunResult& result) {
  return json_line(result_json(result));
}

}  // namespace hindsight
