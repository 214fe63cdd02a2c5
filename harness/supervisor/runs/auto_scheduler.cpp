#include "harness/supervisor/runs/auto_scheduler.hpp"

#include <fmt/format.h>

#include "harness/common/protocol/round_sources.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

/// Each of the two schedulers of real threads gets a turn within this, and then in ever longer
/// passes.
constexpr Duration first_pass = 160ms;
/// A soak is for bugs that need an old instance, which only real threads keep. So they get three
/// times what controlled rounds do.
constexpr std::uint32_t favour_in_soak = 3;

/// Spends a budget as the table of sources says. One stage runs all the controlled ones, so that
/// its workers keep what they learn, and real threads get their part in its interludes.
class AutoRun {
 public:
  AutoRun(Session& session, const RunOptions& options, const Stage& pattern, Budget budget)
      : session_(session),
        options_(options),
        pattern_(pattern),
        budget_(budget),
        kept_(session.left().less(budget)),
        is_soak_(options.workload.kind == WorkloadKind::soak && !pattern.repeats) {}

  void run() {
    for (bool ran = true; ran && !left().is_spent();) {
      ran = run_controlled();
      ran = run_on_real_threads(left()) || ran;
    }
  }

 private:
  [[nodiscard]] Budget left() const { return budget_.within(session_.left().less(kept_)); }

  /// Of the sources that can run, and are controlled or not.
  [[nodiscard]] std::uint32_t weight_of(bool controlled) const {
    std::uint32_t weight = 0;
    for (const SourceKind& kind : round_sources) {
      if (kind.scheduler->is_controlled() == controlled && !kind.stands_in_for_races() &&
          session_.can_run(kind.scheduler))
        weight += kind.weight;
    }
    return weight;
  }

  /// False if nothing could run, as with the next.
  bool run_controlled() {
    const std::uint32_t own = weight_of(true);
    std::uint32_t others = weight_of(false);
    const bool counts_rounds = options_.budget.rounds != Budget::countless;
    if (is_soak_ && others > 0 && options_.detectors.option_that_needs_control().empty()) {
      if (counts_rounds) return false;  // those are the soak's phases
      others = favour_in_soak * own;
    }
    if (own == 0) return false;
    Stage stage = pattern_;
    stage.scheduler = schedulers::conflicts;
    stage.is_auto = true;
    stage.budget = left().share(own, own + others);
    const auto interlude = [&](Duration since_last) {
      run_on_real_threads(Budget{since_last}.share(others, own));
    };
    session_.run(stage, is_soak_ || counts_rounds ? Session::Interlude() : interlude);
    return true;
  }

  bool run_on_real_threads(Budget budget) {
    if (weight_of(false) == 0) return false;
    // Each stage builds a new instance, and a soak needs one that lives long.
    const bool has_passes = !is_soak_ && budget.time != Budget::endless;
    for (; has_passes && 2 * pass_ < budget.time && weight_of(false) > 0; pass_ *= 2) {
      run_pass({pass_, budget.rounds});
      budget = budget.less({pass_, 0}).within(left());
    }
    run_pass(budget);
    return true;
  }

  void run_pass(Budget budget) {
    std::uint32_t total = weight_of(false);
    for (const SourceKind& kind : round_sources) {
      if (kind.scheduler->is_controlled() || !session_.can_run(kind.scheduler)) continue;
      Stage stage = pattern_;
      stage.scheduler = kind.scheduler;
      stage.budget = budget.share(kind.weight, total);
      session_.run(stage);
      budget = budget.less(stage.budget);
      total -= kind.weight;
    }
  }

  Session& session_;
  const RunOptions& options_;
  const Stage& pattern_;
  Budget budget_;
  Budget kept_;  // of the session's, for later
  bool is_soak_;
  Duration pass_ = first_pass;
};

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
  AutoRun rest(session, options, pattern, budget);
  if (options.scheduler != nullptr) {
    Stage stage = pattern;
    stage.scheduler = options.scheduler;
    stage.budget = budget;
    session.run(stage);
    if (session.can_run(stage.scheduler)) return;  // an exhaustive search may end early
  }
  rest.run();
}

}  // namespace hindsight
