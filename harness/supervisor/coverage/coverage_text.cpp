#include "harness/supervisor/coverage/coverage_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_gaps_shown = 3;
constexpr std::size_t most_runs_shown = 3;

/// "Leaf::split (tree.hpp:141-150, 162)"
std::string gap_text(const CoverageGap& gap) {
  std::vector<std::vector<std::uint32_t>> runs = gap.runs;
  std::stable_partition(runs.begin(), runs.end(), [&](const std::vector<std::uint32_t>& run) {
    return std::ranges::find_first_of(run, gap.synchronising) != run.end();
  });
  runs.resize(std::min(runs.size(), most_runs_shown));
  std::ranges::sort(runs);
  std::string places;
  for (const std::vector<std::uint32_t>& run : runs) {
    places +=
        places.empty() ? Frame{gap.file, run.front()}.place() : fmt::format(", {}", run.front());
    if (run.size() > 1) places += fmt::format("-{}", run.back());
  }
  if (runs.size() < gap.runs.size()) places += ", ...";
  return printable(gap.function.empty() ? places : fmt::format("{} ({})", gap.function, places));
}

std::string gaps_text(const std::vector<CoverageGap>& gaps) {
  std::vector<std::string> parts;
  std::size_t left_out = 0;
  for (const CoverageGap& gap : gaps) {
    if (parts.size() < most_gaps_shown) {
      parts.push_back(gap_text(gap));
    } else {
      left_out += gap.lines;
    }
  }
  if (left_out > 0) parts.push_back("and " + counted(left_out, "other line"));
  return joined(parts, ", ");
}

std::string line_counts_text(const Coverage& coverage) {
  std::string text = fmt::format(
      "of {} with a shared-memory access or synchronisation, {} ran in controlled rounds, and {} "
      "beside another thread's operation",
      counted(coverage.lines.size(), "line"),
      with_commas(coverage.count_at_least(Reach::outside_operations)),
      with_commas(coverage.count_at_least(Reach::raced)));
  if (coverage.growing)
    return text + ". It was still growing at the end, so a longer run may reach more";
  return coverage.last_gain > 0 ? text + ". It last grew at " + seconds_text(coverage.last_gain)
                                : text;
}

std::vector<std::string> synchronising_places_in(const std::vector<CoverageGap>& gaps) {
  std::vector<std::string> places;
  for (const CoverageGap& gap : gaps) {
    for (const std::uint32_t line : gap.synchronising)
      places.push_back(Frame{gap.file, line}.place());
  }
  return places;
}

}  // namespace

std::vector<CoverageRow> coverage_rows(const Coverage& coverage) {
  if (!coverage.why_unmeasured.empty())
    return {{"coverage", "not measured, because " + printable(coverage.why_unmeasured)}};
  if (!coverage.is_measured()) return {};
  std::vector<CoverageRow> rows{
      {"coverage", line_counts_text(coverage)},
      {"never ran", gaps_text(coverage_gaps(coverage, Shortfall::never_ran))},
      {"never raced", gaps_text(coverage_gaps(coverage, Shortfall::never_raced))}};
  std::erase_if(rows, [](const CoverageRow& row) { return row.text.empty(); });
  return rows;
}

std::string frees_text(const Coverage& coverage) {
  if (coverage.frees == 0)
    return "no block was freed while threads ran, so concurrent reclamation was not tested";
  return fmt::format("{} {} freed while threads ran", counted(coverage.frees, "block"),
                     coverage.frees == 1 ? "was" : "were");
}

std::vector<std::string> coverage_lines(const Coverage& coverage) {
  std::vector<std::string> lines;
  for (const auto& [label, text] : coverage_rows(coverage))
    lines.push_back(fmt::format("{}: {}", label, text));
  if (coverage.is_measured()) lines.push_back("memory: " + frees_text(coverage));
  return lines;
}

std::optional<std::string> unraced_synchronisation(const Coverage& coverage) {
  std::vector<std::string> places =
      synchronising_places_in(coverage_gaps(coverage, Shortfall::never_raced));
  if (places.empty()) return std::nullopt;
  const std::size_t count = places.size();
  places.resize(std::min(count, most_gaps_shown));
  return fmt::format("{} ran, but never beside another thread's operation: {}{}",
                     counted(count, "synchronising line"), joined(places, ", "),
                     places.size() < count ? " and others" : "");
}

std::vector<std::string> places_in(const std::vector<CoverageGap>& gaps) {
  std::vector<std::string> places = synchronising_places_in(gaps);
  for (const CoverageGap& gap : gaps) {
    for (const std::vector<std::uint32_t>& run : gap.runs) {
      for (const std::uint32_t line : run) {
        if (!std::ranges::binary_search(gap.synchronising, line))
          places.push_back(Frame{gap.file, line}.place());
      }
    }
  }
  return places;
}

}  // namespace hindsight
