#include "harness/supervisor/shrinking/shrinker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/shrinking/confirmation.hpp"
#include "harness/supervisor/shrinking/simplify_schedule.hpp"
#include "workloads/family.hpp"
#include "workloads/replayed.hpp"
#include "workloads/simpler.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

/// The budgets in which a candidate scenario must fail, to be kept. Most that can fail do so at
/// once, so the next budget is used only when no more candidates fail within this one.
constexpr std::array controlled_efforts{Budget{100ms, 1'000}, Budget{300ms, 10'000},
                                        Budget{1s, 100'000}};
constexpr std::array real_thread_efforts{Budget{20ms}, Budget{200ms}};
constexpr Budget retry_effort{1s, 200'000};
constexpr Budget exhaustive_effort{500ms, 100'000};
/// The largest budget is used only on a scenario that has more operations than this.
constexpr std::size_t small_enough = 6;
/// For the trial that is running when time is up, and for the report.
constexpr Duration time_to_finish = 1s;

class Shrinker {
 public:
  Shrinker(const ShrinkRequest& request, const Trials& trials, Terminal& terminal)
      : failed_(request.failed),
        can_(request.can),
        options_(trials.options),
        trials_(trials),
        terminal_(terminal),
        kind_(failed_.failure.value().kind),
        models_(failed_.schedule ? MemoryModels{failed_.memory_model()}
                                 : options_.detectors.memory_models()),
        end_(Clock::now() + request.time_left - time_to_finish) {
    trials_.options.workload = {};  // a soak's phase now runs on a fresh instance
    trials_.options.preemptions = 4;
    if (may_take_a_timeout()) trials_ = trials_.hurried();
  }

  Shrunk run(std::optional<std::int64_t> key, bool can_control) {
    Scenario scenario = from_empty(failed_.scenario.value(), failed_.history, can_);
    if (scenario.threads.empty()) return {};  // it failed outside any round

    controlled_ = failed_.schedule.has_value();
    // A sanitizer's report says more than a trace would, and the instrumented build lacks the
    // sanitizer, so such a failure stays on real threads.
    if (!controlled_ && can_control && !failed_.failure->by_sanitizer)
      retry_under_control(scenario, key);
    if (options_.shrink_time > 0s) {
      // The last part of the time is kept for the schedule, without which a trace is hard to read.
      deadline_ = Clock::now() + options_.shrink_time / 8 * 7;
      if (controlled_) models_ = {best().memory_model()};
      if (controlled_ || recurs(scenario, retry_effort)) simplify_fully(scenario);
      complete_ = !out_of_time();
      deadline_ += options_.shrink_time / 8;
      if (controlled_) minimise_schedule(scenario);
      if (!complete_)
        notes_.emplace_back(
            "shrinking was cut short; 'replay' with a longer --shrink-time goes on from here");
    }
    std::optional<SavedRound> round = confirmed();
    const bool is_weak = round && round->memory_model() != MemoryModel::sequential;
    const OtherMachines others = is_weak ? others_ : OtherMachines{};
    return {std::move(round), notes_, others};
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool out_of_time() const {
    return trials_.is_interrupted() || Clock::now() >= std::min(deadline_, end_);
  }

  [[nodiscard]] const SavedRound& best() const { return best_ ? *best_ : failed_; }

  [[nodiscard]] bool may_take_a_timeout() const {
    return kind_ == FailureKind::hang || kind_ == FailureKind::blocked;
  }

  /// Whether a trial's failure counts as the one being shrunk. Besides its own kind, that is: a
  /// memory error, since the other kinds can be its symptoms; a use after free in place of a race,
  /// which often comes with one; and a deadlock in place of a hang on real threads, which cannot
  /// tell the two apart.
  [[nodiscard]] bool is_same_kind(FailureKind kind) const {
    if (is_memory_error(kind) && (!is_memory_error(kind_) || kind_ == FailureKind::data_race))
      return true;
    return kind == kind_ || (!best_ && !failed_.schedule && kind_ == FailureKind::hang &&
                             kind == FailureKind::deadlock);
  }

  /// Keeps the round if it fails in the same way.
  bool fails(const Scenario& scenario, const SchedulerKind* scheduler, Budget effort,
             std::optional<RoundConfig> config = std::nullopt) {
    if (may_take_a_timeout()) effort.time += 2 * trials_.options.hang_timeout;
    // A failure of another kind ends a search, though the one that we want may be there as well.
    for (int search = 0; search < 4 && !out_of_time(); ++search) {
      Trial trial = trials_.trial(failed_,
                                  {.scenario = &scenario,
                                   .scheduler = scheduler,
                                   .config = config,
                                   .memory_models = models_,
                                   .search = searches_++,
                                   .depth = {.may_skip_teardown = kind_ == FailureKind::violation}},
                                  effort.within({std::min(deadline_, end_) - Clock::now()}));
      if (!trial.fails()) {
        schedules_passed_ += trial.totals.rounds;
        return false;
      }
      ++failures_;
      if (!is_same_kind(trial.diagnosis.kind)) continue;
      kind_ = trial.diagnosis.kind;
      best_ = std::move(trial.round);
      return true;
    }
    return false;
  }

  bool recurs(const Scenario& scenario, Budget effort) {
    if (terminal_.wants_progress()) {
      terminal_.progress(fmt::format("{}  shrinking  {}",
                                     abbreviated(failed_.origin->structure, 32),
                                     counted(scenario.calls(), "operation")));
    }
    if (!controlled_) return fails(scenario, failed_.origin->real_thread_scheduler(), effort);
    if (fails_by_same_schedule(scenario)) return true;
    if (scenario.threads.size() == 1)
      effort.rounds /= 50;  // only threads of its own could make a difference
    // A stream may also have switched where nothing conflicts, as before a return.
    if (failed_.schedule && failed_.schedule->config.by_place) {
      return fails(scenario, schedulers::conflicts, effort.share(3, 4)) ||
             fails(scenario, schedulers::random, effort.share(1, 4));
    }
    return fails(scenario, schedulers::random, effort.share(1, 4)) ||
           fails(scenario, schedulers::pct, effort.share(3, 4));
  }

  /// A schedule has no steps of the set-up, so it often fits a shorter one. That costs one round.
  bool fails_by_same_schedule(const Scenario& scenario) {
    if (!best().schedule || may_take_a_timeout() || !models_.has(best().memory_model()))
      return false;
    const Scenario& last = best().scenario.value();
    if (scenario.threads != last.threads || scenario.setup == last.setup) return false;
    // An early load might depend on another in the new state.
    if (count_weaknesses(best().schedule->path).at(static_cast<std::size_t>(Weakness::early_load)) >
        0)
      return false;
    Trial trial = trials_.trial(best(), {.scenario = &scenario, .is_traced = false});
    if (!trial.fails_as(kind_)) return false;
    best_ = std::move(trial.round);
    return true;
  }

  void retry_under_control(Scenario& scenario, std::optional<std::int64_t> key) {
    deadline_ = Clock::now() + 3 * retry_effort.time;
    controlled_ = true;
    const bool may_drop = key && options_.shrink_time > 0s;
    if (may_drop && recurs(restricted_to(scenario, *key), controlled_efforts[1])) {
      scenario = best_->scenario.value();
      return;
    }
    controlled_ = recurs(scenario, retry_effort) || recurs_under_cxx20(scenario);
    if (controlled_ || trials_.is_interrupted() || Clock::now() >= end_) return;
    notes_.emplace_back(
        "it did not come back under the controlled scheduler, even with weak memory, so there is "
        "no trace and no exact replay. That scheduler starts each round from the same state, and "
        "simulates neither load buffering nor what the compiler reorders. --races checks what "
        "orders ordinary accesses");
  }

  /// It allows more than the simulated machines, and the real one may do some of that.
  bool recurs_under_cxx20(const Scenario& scenario) {
    if (options_.detectors.weak_memory || !options_.detectors.machine.empty()) return false;
    models_ = memory_models::only_cxx20;
    deadline_ = Clock::now() + 2 * retry_effort.time;
    if (!recurs(scenario, retry_effort)) return false;
    notes_.emplace_back(
        "it was found on real threads, and came back under the controlled scheduler only once that "
        "simulated weak memory, as with --weak-memory");
    return true;
  }

  void simplify_fully(Scenario& scenario) {
    const auto efforts =
        controlled_ ? std::span<const Budget>(controlled_efforts) : real_thread_efforts;
    for (const Budget& effort : efforts) {
      if (&effort == &controlled_efforts.back() && scenario.size() <= small_enough) return;
      const auto test = [&](const Scenario& candidate) {
        return !out_of_time() && !family_of(can_)->broken_restriction(candidate) &&
               recurs(candidate, effort);
      };
      const auto mend = [&](Scenario& candidate) { family_of(can_)->mend(candidate); };
      while (!out_of_time() && simplify(scenario, test, mend)) {
      }
    }
  }

  /// A failure on a plainer machine matters to more users, and is easier to read.
  void find_plainest_machine(const Scenario& scenario) {
    const MemoryModels allowed = options_.detectors.memory_models() | memory_models::sequential;
    for (const MemoryModelKind& kind : memory_model_kinds) {
      if (kind.model >= best().memory_model() || kind.machine.empty() || out_of_time()) break;
      if (!allowed.has(kind.model)) continue;
      models_ = {kind.model};
      schedules_passed_ = failures_ = 0;
      if (recurs(scenario, controlled_efforts[1]) || failures_ > 0 || schedules_passed_ == 0)
        continue;
      if (!MemoryModels::plainer_than(best().memory_model()).has(kind.model)) continue;
      others_.passes_under.add(kind.model);
      others_.schedules_passed += schedules_passed_;
    }
    models_ = allowed & memory_models::armv8;
    if (best().memory_model() == MemoryModel::x86_64 && !models_.empty()) {
      SavedRound on_x86 = best();
      if (recurs(scenario, controlled_efforts[1]) &&
          best().memory_model() != MemoryModel::sequential) {
        others_.fails_under = models_;
        best_ = std::move(on_x86);
      }
    }
    models_ = {best().memory_model()};
  }

  void minimise_schedule(const Scenario& scenario) {
    find_plainest_machine(scenario);
    minimise_preemptions(scenario);
    auto newer = with_newer_values(best(), trials_, [this] { return out_of_time(); });
    if (newer) best_ = std::move(newer);
  }

  /// Looks for the failure with an exhaustive search. That tries the schedules with the fewest
  /// preemptions first, so the one that it finds is the easiest to read.
  void minimise_preemptions(const Scenario& scenario) {
    RoundConfig found = best().schedule.value().config;
    found.memory_model = {};  // the search decides these
    found.late_returns = found.keeps_x86_order = false;
    // With one thread there is no interleaving, and the fault lies among the ordinary accesses.
    const RoundConfig simplest{.plain_accesses = scenario.threads.size() == 1,
                               .reuse_memory = found.reuse_memory && !is_memory_error(kind_),
                               .skips_teardown = found.skips_teardown,
                               .fair_setup = found.fair_setup};
    if (!fails(scenario, schedulers::exhaustive, exhaustive_effort, simplest) && simplest != found)
      fails(scenario, schedulers::exhaustive, exhaustive_effort, found);
  }

  /// The best round, run again under the user's own hang timeout and by the scheduler under which
  /// it failed. A controlled round also gets its trace that way.
  std::optional<SavedRound> rerun_best() {
    const bool was_hurried = trials_.options.hang_timeout != options_.hang_timeout;
    trials_.options.hang_timeout = options_.hang_timeout;
    if (!best_->schedule && !was_hurried) return std::move(best_);
    Trial again = best_->schedule ? trials_.trial(*best_, {.attempts = confirmation_attempts})
                                  : trials_.trial(*best_, {.waits_for_hang = true}, retry_effort);
    return again.fails() ? std::move(again.round) : std::nullopt;
  }

  /// The best round, once a new process has failed in it too.
  std::optional<SavedRound> confirmed() {
    if (!best_) return std::nullopt;
    if (best_->failure.value().timed_out && Clock::now() + options_.hang_timeout > end_) {
      notes_ = {
          "to confirm a smaller hang would have outlasted the budget, so this one is as it was "
          "found; 'replay' with a longer --time shrinks it"};
      return std::nullopt;
    }
    std::optional<SavedRound> round = rerun_best();
    if (!round || round->failure.value().kind != kind_) {
      notes_.emplace_back(
          "what shrinking found was not confirmed by one more run, so this is the failure as it "
          "was first found");
      return std::nullopt;
    }
    if (round->schedule && !round->failure->timed_out) {
      if (auto simpler = simplify_schedule(*round, trials_)) round = std::move(simpler);
    }
    RoundOrigin& origin = round->origin.value();
    origin.workload = {};
    if (memory_models::only_cxx20.has(round->memory_model())) origin.detectors.weak_memory = true;
    if (complete_)
      origin.shrunk_from =
          std::max<std::uint64_t>({origin.shrunk_from, failed_.scenario->calls(), 1});
    return round;
  }

  const SavedRound& failed_;
  const Capabilities& can_;
  const RunOptions& options_;
  Trials trials_;
  Terminal& terminal_;
  FailureKind kind_;
  MemoryModels models_;  // of the trials
  Clock::time_point end_;
  bool controlled_ = false;
  bool complete_ = false;
  Clock::time_point deadline_;
  std::uint64_t searches_ = 0;
  std::uint64_t failures_ = 0;  // of any kind
  std::uint64_t schedules_passed_ = 0;
  OtherMachines others_;
  std::optional<SavedRound> best_;
  std::vector<std::string> notes_;
};

}  // namespace

Shrunk shrink(const ShrinkRequest& request, const Trials& trials, Terminal& terminal) {
  return Shrinker(request, trials, terminal).run(request.key, request.can_control);
}

}  // namespace hindsight
