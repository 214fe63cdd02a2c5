#include "harness/reports/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "checkers/text.hpp"

namespace hindsight {
namespace {

std::string rate_text(double per_second) {
  if (per_second >= 1e6) return fmt::format("{:.1f}M", per_second / 1e6);
  if (per_second >= 1e4) return fmt::format("{:.0f}k", per_second / 1e3);
  return fmt::format("{:.0f}", per_second);
}

std::string time_text(double seconds) {
  const auto whole = static_cast<std::uint64_t>(std::ceil(std::max(seconds, 0.0)));
  if (whole >= 3600) return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
  if (whole >= 60) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} s", whole);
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
  return can_tell ? fmt::format("{}  {} left", line, time_text(left)) : line;
}

}  // namespace hindsight
