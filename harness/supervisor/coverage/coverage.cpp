#include "harness/supervisor/coverage/coverage.hpp"

#include <algorithm>
#include <functional>

namespace hindsight {
namespace {

bool has_shortfall(const CoveredLine& line, Shortfall shortfall) {
  if (line.reach == Reach::raced) return false;
  return (line.reach == Reach::none) == (shortfall == Shortfall::never_ran);
}

}  // namespace

std::size_t Coverage::count_at_least(Reach reach) const {
  return static_cast<std::size_t>(
      std::ranges::count_if(lines, [&](const auto& entry) { return entry.second.reach >= reach; }));
}

void Coverage::add_line(const FileAndLine& where, const CoveredLine& line) {
  CoveredLine& known = lines.try_emplace(where, line).first->second;
  known.synchronises = known.synchronises || line.synchronises;
  known.reach = std::max(known.reach, line.reach);
}

void Coverage::add(const Coverage& more) {
  for (const auto& [where, line] : more.lines) add_line(where, line);
  frees += more.frees;
  if (why_unmeasured.empty()) why_unmeasured = more.why_unmeasured;
  if (is_measured()) why_unmeasured.clear();
}

std::vector<CoverageGap> coverage_gaps(const Coverage& coverage, Shortfall shortfall) {
  std::vector<CoverageGap> gaps;
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> by_function;
  const CoverageGap* previous = nullptr;  // of the line before, if it had one
  for (const auto& [where, line] : coverage.lines) {
    if (!has_shortfall(line, shortfall)) {
      previous = nullptr;
      continue;
    }
    const auto [index, is_new] = by_function.try_emplace({where.first, line.function}, gaps.size());
    if (is_new) gaps.push_back({where.first, line.function});
    CoverageGap& gap = gaps[index->second];
    if (is_new || previous != &gap) gap.runs.emplace_back();
    gap.runs.back().push_back(where.second);
    ++gap.lines;
    if (line.synchronises) gap.synchronising.push_back(where.second);
    previous = &gap;
  }
  std::ranges::stable_sort(gaps, std::greater(), [](const CoverageGap& gap) {
    return std::pair(!gap.synchronising.empty(), gap.lines);
  });
  return gaps;
}

}  // namespace hindsight
