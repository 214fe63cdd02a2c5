#include "harness/supervisor/findings/evidence.hpp"

#include "checkers/check/checker.hpp"
#include "checkers/check/parallel.hpp"

namespace hindsight {

std::optional<Witness> witness_against(const History& history, std::uint32_t cores) {
  using namespace std::chrono_literals;
  const CheckResult check = Checker(spread_over_cores(cores))
                                .check(history, {.deadline = CheckLimits::Clock::now() + 5min});
  if (check.verdict != Verdict::violation) return std::nullopt;
  return find_witness(history, check, {.deadline = CheckLimits::Clock::now() + 5s});
}

}  // namespace hindsight
