#include "harness/supervisor/runs/auto_scheduler.hpp"
#include "workloads/family.hpp"

#include <fmt/format.h>

#include <utility>
#include <vector>

namespace hindsight {
namespace {

using namespace std::chrono_literals;

/// The budget is spent in passes, each longer than the last, and each shared among the schedulers.
/// So even in a long run, every scheduler gets a turn early. One that found new code in a pass
/// gets twice its parts in the next.
constexpr Duration first_pass = 160ms;
constexpr int growth_per_pass = 3;

bool is_soak(const RunOptions& options, const Stage& stage) {
  return options.workload.kind == WorkloadKind::soak && !stage.repeats;
}

/// A soak is for bugs that need an old instance, which only real threads keep. So they get most of
/// its time, and all of its rounds if those are counted, unless only control will do.
std::uint32_t soak_parts(const SchedulerKind& kind, const RunOptions& options) {
  constexpr std::uint32_t favour = 9;
  if (!options.detectors.option_that_needs_control().empty()) return kind.auto_share;
  if (!kind.is_controlled()) return favour * kind.auto_share;
  return options.budget.rounds == Budget::countless ? kind.auto_share : 0;
}

/// False if no scheduler could run.
bool run_pass(Session& session, const RunOptions& options, Stage stage, Budget budget) {
  std::vector<std::pair<const SchedulerKind*, std::uint32_t>> sharing;
  std::uint32_t total = 0;
  for (const SchedulerKind& kind : scheduler_kinds) {
    const std::uint32_t parts =
        is_soak(options, stage) ? soak_parts(kind, options)
                                : kind.auto_share * (session.is_finding_new_code(&kind) ? 2 : 1);
    if (parts == 0 || !session.can_run(&kind)) continue;
    sharing.emplace_back(&kind, parts);
    total += parts;
  }
  for (const auto& [kind, parts] : sharing) {
    stage.scheduler = kind;
    stage.budget = budget.share(parts, std::max(total, 1U));
    session.run(stage);
    budget = budget.less(stage.budget);
    total -= parts;
  }
  return !sharing.empty();
}

}  // namespace

std::optional<std::string> why_scheduler_cannot_run(const Structure& structure,
                                                    const RunOptions& options) {
  if (options.detectors.lock_free && family_of(structure.can.without_waits())->why_untestable())
    return "--lock-free leaves out the calls that wait, and it has too few others";
  if (const std::string option = options.detectors.option_that_needs_control(); !option.empty()) {
    if (structure.plugin->hooked.empty()) {
      return fmt::format("{} needs the instrumented build, and {}", option,
                         structure.plugin->why_not_hooked);
    }
    if (options.scheduler != nullptr && !options.scheduler->is_controlled())
      return fmt::format("{} needs a scheduler that controls the threads", option);
  }
  if (options.scheduler == nullptr || !options.scheduler->needs_hooks()) return std::nullopt;
  const std::string_view name = options.scheduler->name;
  if (structure.plugin->hooked.empty()) {
    return fmt::format("--scheduler {} needs the instrumented build, and {}", name,
                       structure.plugin->why_not_hooked);
  }
  if (options.scheduler->is_enumerated() && options.workload.kind == WorkloadKind::soak) {
    return fmt::format(
        "--scheduler {} needs a fresh instance each round, and soak keeps one; use another", name);
  }
  return std::nullopt;
}

void run_schedulers(Session& session, const RunOptions& options, const Stage& pattern,
                    Budget budget) {
  const Budget kept = session.left().less(budget);
  const auto left = [&] { return budget.within(session.left().less(kept)); };
  if (options.scheduler != nullptr) {
    Stage stage = pattern;
    stage.scheduler = options.scheduler;
    stage.budget = budget;
    session.run(stage);
    if (session.can_run(stage.scheduler)) return;  // an exhaustive search may end early
  }
  // Each stage builds a new instance, and a soak needs one that lives long, so it has one pass.
  Duration pass =
      is_soak(options, pattern) || budget.time == Budget::endless ? Budget::endless : first_pass;
  for (Budget rest = left(); !rest.is_spent(); rest = left()) {
    if (pass < rest.time / 2) rest.time = pass;
    if (!run_pass(session, options, pattern, rest)) return;
    if (pass < Budget::endless / growth_per_pass) pass *= growth_per_pass;
  }
}

}  // namespace hindsight
