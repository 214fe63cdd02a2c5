#include "harness/supervisor/campaigns/campaign_report.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t jobs_named_in_a_group = 5;

std::string painted_verdict(RunVerdict verdict, Palette palette, std::size_t width = 0) {
  constexpr std::array tones{Tone::good, Tone::unsure, Tone::bad, Tone::bad};
  return palette.paint(tones.at(static_cast<std::size_t>(verdict)),
                       fmt::format("{:{}}", verdict_word(verdict), width));
}

std::string structure_table(const CampaignSummary& summary, Palette palette) {
  using Row = std::array<std::string, 5>;
  const auto structures = summary.structures();
  std::vector<Row> rows{{"structure", "rounds", "operations", "overlapped", "jobs"}};
  for (const auto& [name, score] : structures) {
    rows.push_back({name, with_commas(score.totals.rounds), with_commas(score.totals.operations),
                    overlap_text(score.totals), score.text()});
  }
  std::array<std::size_t, 4> widths{};
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < widths.size(); ++i)
      widths.at(i) = std::max(widths.at(i), row.at(i).size());
  }
  const auto drawn = [&](const Row& row) {
    return fmt::format("{:{}}  {:>{}}  {:>{}}  {:>{}}  {}", row[0], widths[0], row[1], widths[1],
                       row[2], widths[2], row[3], widths[3], row[4]);
  };
  std::string text = "         " + palette.paint(Tone::faint, drawn(rows.front())) + "\n";
  for (std::size_t i = 0; i < structures.size(); ++i) {
    text += painted_verdict(structures[i].second.verdict(), palette, 9) + drawn(rows[i + 1]) + "\n";
  }
  return text;
}

std::string problem_text(const CampaignSummary& summary, const ProblemGroup& group,
                         std::string_view program, Palette palette) {
  const JobResult& first = summary.problems().at(group.jobs.front());
  const bool failed = group.verdict == RunVerdict::fail;
  std::string text =
      fmt::format("\n{}  {}{}  ({})\n", painted_verdict(group.verdict, palette),
                  palette.paint(Tone::strong, group.structure),
                  failed ? ": " + printable(group.cause) : "", counted(group.jobs.size(), "job"));
  text += "  " + wrapped(as_sentence(printable_lines(first.message)), 2) + "\n";
  const std::size_t named = std::min(group.jobs.size(), jobs_named_in_a_group);
  for (const std::size_t job : std::span(group.jobs).first(named))
    text += "    " + palette.paint(Tone::faint, summary.plan().job_name(job)) + "\n";
  if (named < group.jobs.size()) {
    text += "    " +
            palette.paint(Tone::faint,
                          fmt::format("and {} more", with_commas(group.jobs.size() - named))) +
            "\n";
  }
  const std::string replay = replay_line(first, program);
  return replay.empty() ? text : text + "  Replay:  " + replay + "\n";
}

std::string caveats_text(const CampaignSummary& summary, Palette palette) {
  std::string text;
  for (const std::string& remark : summary.remarks())
    text += "\n" + palette.paint(Tone::unsure, "Note: ") + wrapped(as_sentence(remark), 6);
  return text.empty() ? text : text + "\n";
}

}  // namespace

std::string_view verdict_word(RunVerdict verdict) {
  constexpr std::array words{"PASS", "UNKNOWN", "FAIL", "ERROR"};  // in the order of RunVerdict
  return words.at(static_cast<std::size_t>(verdict));
}

std::string overlap_text(const RunTotals& totals) {
  if (totals.operations == 0) return "-";
  const double percent =
      100.0 * static_cast<double>(totals.overlapped) / static_cast<double>(totals.operations);
  return percent > 0 && percent < 1 ? "<1%" : fmt::format("{:.0f}%", std::min(percent, 99.0));
}

std::string start_text(const CampaignPlan& plan, char before_time) {
  const std::tm start = fmt::gmtime(static_cast<std::time_t>(plan.started / 1'000'000));
  return fmt::format("{0:%F}{1}{0:%T}", start, before_time);
}

std::string replay_line(const JobResult& result, std::string_view program) {
  if (result.failure_file.empty()) return "";
  return fmt::format("{} replay {}", shell_word(program), path_word(result.failure_file.string()));
}

std::string job_text(const std::string& name, const JobResult& result, Palette palette) {
  return fmt::format("{}{}{}  ({}, {})", painted_verdict(result.verdict, palette, 9), name,
                     result.kind.empty() ? "" : ": " + printable(result.kind),
                     counted(result.totals.rounds, "round"), seconds_text(result.seconds));
}

std::string summary_text(const CampaignSummary& summary, std::string_view program, Missing missing,
                         Palette palette) {
  const JobSummary& total = summary.total();
  if (total.jobs == 0) return "This shard has no job.";
  std::string text = structure_table(summary, palette);
  for (const ProblemGroup& group : summary.problem_groups())
    text += problem_text(summary, group, program, palette);
  if (missing == Missing::named && total.missing() > 0) {
    text += fmt::format("\n{}  ({})\n", palette.paint(Tone::unsure, "MISSING"),
                        counted(total.missing(), "job"));
    for (const std::size_t job : summary.missing())
      text += "    " + summary.plan().job_name(job) + "\n";
  }
  text += caveats_text(summary, palette);
  return text + fmt::format("\n{}  {}: of {}, {}.", painted_verdict(total.verdict(), palette),
                            palette.paint(Tone::strong, summary.plan().name),
                            counted(total.jobs, "job"), total.text());
}

}  // namespace hindsight
