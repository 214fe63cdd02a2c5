#include "harness/supervisor/runs/auto_scheduler.hpp"

#include <fmt/format.h>

#include <array>
#include <vector>

namespace hindsight {
namespace {

using namespace std::chrono_literals;

struct Share {
  Method method;
  std::uint32_t parts;
};

// In order of turn. results/mutants.md is the evidence: `random` is soonest on most bugs, and
// others on the deepest. Real threads miss the most, but they alone run code without hooks in
// parallel, and only `native` has the hardware's memory order.
constexpr std::array auto_shares{Share{Method::random, 9}, Share{Method::pct, 6},
                                 Share{Method::jitter, 2}, Share{Method::native, 3}};

/// The budget is spent in passes, each longer than the last, and each shared among the schedulers.
/// So even in a long run, every scheduler gets a turn early.
constexpr Duration first_pass = 160ms;
constexpr int growth_per_pass = 3;

/// False if no scheduler could run.
bool run_pass(Session& session, Stage stage, Budget budget) {
  std::vector<Share> shares;
  std::uint32_t total = 0;
  for (const Share& share : auto_shares) {
    if (!session.can_run(share.method)) continue;
    shares.push_back(share);
    total += share.parts;
  }
  for (const Share& share : shares) {
    stage.method = share.method;
    stage.budget = budget.share(share.parts, std::max(total, 1U));
    session.run(stage);
    budget = budget.less(stage.budget);
    total -= share.parts;
  }
  return !shares.empty();
}

}  // namespace

std::optional<std::string> why_scheduler_cannot_run(const Structure& structure,
                                                    const RunOptions& options) {
  if (const char* option = options.detectors.option_that_needs_control()) {
    if (structure.plugin->hooked.empty()) {
      return fmt::format("{} needs the instrumented build, and {}", option,
                         structure.plugin->why_not_hooked);
    }
    if (options.scheduler && !is_controlled(*options.scheduler))
      return fmt::format("{} needs a scheduler that controls the threads", option);
  }
  if (!options.scheduler || !needs_hooks(*options.scheduler)) return std::nullopt;
  const std::string name = Stage{*options.scheduler}.name();
  if (structure.plugin->hooked.empty()) {
    return fmt::format("--scheduler {} needs the instrumented build, and {}", name,
                       structure.plugin->why_not_hooked);
  }
  if (is_controlled(*options.scheduler) && options.workload.kind == WorkloadKind::soak) {
    return fmt::format(
        "--scheduler {} needs a fresh instance each round, and soak keeps one; use auto, jitter or "
        "native",
        name);
  }
  return std::nullopt;
}

void run_schedulers(Session& session, const RunOptions& options, const Stage& pattern,
                    Budget budget) {
  const Budget kept = session.left().less(budget);
  const auto left = [&] { return budget.within(session.left().less(kept)); };
  if (options.scheduler) {
    Stage stage = pattern;
    stage.method = *options.scheduler;
    stage.budget = budget;
    session.run(stage);
    if (session.can_run(stage.method)) return;  // an exhaustive search may end early
  }
  // Each stage builds a new instance, and a soak needs one that lives long, so it has one pass.
  const bool soak = options.workload.kind == WorkloadKind::soak && pattern.scenario == nullptr;
  Duration pass = soak || budget.time == Budget::endless ? Budget::endless : first_pass;
  for (Budget rest = left(); !rest.is_spent(); rest = left()) {
    if (pass < rest.time / 2) rest.time = pass;
    if (!run_pass(session, pattern, rest)) return;
    if (pass < Budget::endless / growth_per_pass) pass *= growth_per_pass;
  }
}

}  // namespace hindsight
