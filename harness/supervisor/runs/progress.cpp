#include "harness/supervisor/runs/progress.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

std::string rate_text(double per_second) {
  if (per_second >= 1e6) return fmt::format("{:.1f}M", per_second / 1e6);
  if (per_second >= 1e4) return fmt::format("{:.0f}k", per_second / 1e3);
  return fmt::format("{:.0f}", per_second);
}

}  // namespace

std::string progress_line(const Progress& progress) {
  using Seconds = std::chrono::duration<double>;
  const double elapsed = std::max(Seconds(progress.elapsed).count(), 1e-3);
  double left = Seconds(progress.budget.time).count() - elapsed;
  if (progress.rounds > 0) {
    const auto rounds_left = static_cast<double>(progress.budget.rounds - progress.rounds);
    left = std::min(left, elapsed * rounds_left / static_cast<double>(progress.rounds));
  }
  std::string line = fmt::format("{}  {}  {}  {} ops/s", abbreviated(progress.structure, 32),
                                 progress.scheduler, counted(progress.rounds, "round"),
                                 rate_text(static_cast<double>(progress.operations) / elapsed));
  const bool can_tell = progress.rounds > 0 || progress.budget.time != Budget::endless;
  return can_tell ? fmt::format("{}  {} left", line, duration_text(left)) : line;
}

std::string progress_line(const CampaignProgress& progress) {
  constexpr std::uint64_t width = 20;
  const std::string filled(width * progress.done / std::max<std::uint64_t>(progress.jobs, 1), '#');
  const std::string line =
      fmt::format("[{:-<{}}]  {} of {}  {} failed", filled, width, with_commas(progress.done),
                  counted(progress.jobs, "job"), with_commas(progress.failed));
  return progress.seconds_left
             ? fmt::format("{}  {} left", line, duration_text(*progress.seconds_left))
             : line;
}

}  // namespace hindsight
