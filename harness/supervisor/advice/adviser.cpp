#include "harness/supervisor/advice/adviser.hpp"

#include <algorithm>
#include <tuple>

#include "harness/common/protocol/memory_orders.hpp"
#include "harness/supervisor/advice/smallest_fix.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

/// A trial is this many times as long as the failure takes to show, so that it seldom passes by
/// luck.
constexpr std::uint64_t trial_margin = 16;
constexpr std::uint64_t shortest_trial = 2'000;
/// A fix may leave a rarer way to fail, so the one that is chosen gets a longer trial.
constexpr std::uint64_t confirmation_margin = 4;
constexpr std::uint64_t shortest_confirmation = 20'000;
constexpr int measurements = 3;
constexpr std::uint64_t longest_measurement = 200'000;

class Adviser {
 public:
  Adviser(const SavedRound& failed, const RunOptions& options, const StageRunner& run)
      : failed_(failed),
        style_(failed.schedule.value().style),
        run_(run),
        options_(options),
        sites_(failed.origin.value().plugin.built_in()),
        deadline_(Clock::now() + options.shrink_time) {
    options_.workload = {};
    options_.save_history.clear();
    options_.detectors.weak_memory = style_.weak_memory;
  }

  OrderAdvice advise() {
    learn_sites(failed_, {});
    if (sites_.all().empty()) return advice_;
    if (!failed_.schedule->weak_choices.empty()) search_without_weak_memory();
    advice_.outcome = measure() ? find_fix() : OrderAdvice::Outcome::did_not_recur;
    return advice_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct Trial {
    std::uint64_t schedules = 0;
    std::optional<SavedRound> failed;
    bool passed = false;  ///< All the schedules that were asked for.
  };

  [[nodiscard]] std::vector<StrongerOrder> orders_of(const Fix& fix) const {
    std::vector<StrongerOrder> orders;
    for (std::size_t i = 0; i < fix.size(); ++i) {
      if (!fix[i]) continue;
      for (StrongerOrder call : sites_.all()[i].calls) {
        call.to = sites_.all()[i].orders.at(fix[i].value());
        orders.push_back(call);
      }
    }
    return orders;
  }

  /// Searches the scenario, for at most `share` of the time that is left.
  Trial try_fix(const Fix& fix, std::uint64_t schedules, const RunOptions& options,
                std::uint32_t share = 1) {
    const Clock::time_point end = Clock::now() + (deadline_ - Clock::now()) / share;
    Stage stage{.depth = {.may_skip_teardown = failed_.failure->kind == FailureKind::violation},
                .abandon_when_due = true,
                .scenario = &failed_.scenario.value(),
                .instance_seed = failed_.origin->instance_seed,
                .style = style_,
                .stronger_orders = orders_of(fix)};
    Trial trial;
    for (const SchedulerKind* scheduler : schedulers_) {
      stage.scheduler = scheduler;
      stage.budget = {end - Clock::now(), (schedules + 1) / 2};
      stage.first_scenario = searches_++ << 20U;
      if (stage.budget.is_spent() || interrupted()) return trial;
      StageResult result = run_(options, stage);
      trial.schedules += result.totals.rounds;
      if (result.diagnosis.outcome == Outcome::finished) continue;
      if (result.diagnosis.outcome != Outcome::failed) return trial;
      trial.failed = std::move(result.round);
      if (scheduler != schedulers_.front()) std::ranges::reverse(schedulers_);
      return trial;
    }
    trial.passed = trial.schedules >= schedules;
    return trial;
  }

  /// Repeats a failure of the fix for its trace. Returns whether that had a new site.
  bool learn_sites(const SavedRound& round, const Fix& fix) {
    Stage stage = following(round);
    stage.stronger_orders = orders_of(fix);
    StageResult result = run_(options_, stage);
    if (!result.round || !result.round->trace) return false;
    // A strengthened step shows its new order, and would seem to be another site.
    for (Event& event : result.round->trace->events) {
      const auto is_here = [&](const StrongerOrder& call) {
        return call.role != StrongerOrder::Role::strong_cas && call.to == event.order &&
               call.place == event.pc - result.code_start;
      };
      if (std::ranges::any_of(stage.stronger_orders, is_here)) event.order = __ATOMIC_SEQ_CST;
    }
    return sites_.add(*result.round->trace, result.code_start);
  }

  /// Finds how soon the scenario fails as it is. False if it does not.
  bool measure() {
    std::uint64_t schedules = 0;
    std::uint64_t failures = 0;
    for (int i = 0; i < measurements; ++i) {
      // The first also finds which scheduler to try first, and may waste half its length on that.
      const Trial trial = try_fix({}, longest_measurement / 16, options_, 8);
      const Trial longer = trial.failed ? Trial{} : try_fix({}, longest_measurement, options_, 8);
      schedules += trial.schedules + longer.schedules;
      if (!trial.failed && !longer.failed) break;
      ++failures;
    }
    if (failures == 0) return false;
    advice_.schedules_to_failure = schedules / failures;
    trial_length_ = std::max(shortest_trial, trial_margin * advice_.schedules_to_failure);
    return true;
  }

  [[nodiscard]] std::uint64_t confirmation_length() const {
    return std::max(shortest_confirmation, confirmation_margin * trial_length_);
  }

  /// Each failure that a fix leaves is a lesson: it has new sites, or it needs longer trials.
  OrderAdvice::Outcome find_fix() {
    for (;;) {
      const Fix strongest = strongest_fix(sites_.all());
      const Trial all = try_fix(strongest, trial_length_, options_);
      if (all.failed && learn_sites(*all.failed, strongest)) continue;
      if (all.failed) return OrderAdvice::Outcome::no_order_helps;
      if (!all.passed) return OrderAdvice::Outcome::out_of_time;

      const SmallestFix smallest = smallest_fix(sites_.all(), [this](const Fix& fix) {
        const Trial trial = try_fix(fix, trial_length_, options_, 2);
        return trial.failed || trial.passed ? std::optional(trial.passed) : std::nullopt;
      });
      if (!smallest.is_worth_giving()) return OrderAdvice::Outcome::out_of_time;
      const Trial last = try_fix(smallest.fix, confirmation_length(), options_, 2);
      if (!last.failed) {
        accept(smallest, trial_length_ + last.schedules);
        return OrderAdvice::Outcome::found;
      }
      if (!learn_sites(*last.failed, smallest.fix))
        trial_length_ = std::max(2 * trial_length_, 2 * last.schedules);
    }
  }

  void accept(const SmallestFix& smallest, std::uint64_t schedules) {
    advice_.is_smallest = smallest.is_smallest;
    advice_.schedules_passed = schedules;
    for (std::size_t i = 0; i < smallest.fix.size(); ++i) {
      if (!smallest.fix[i]) continue;
      const OrderSite& site = sites_.all()[i];
      for (OrderChange change : site.lines) {
        change.to = change.from == "weak" ? "strong"
                                          : name_of_order(site.orders.at(smallest.fix[i].value()));
        advice_.changes.push_back(std::move(change));
      }
    }
    std::ranges::sort(advice_.changes, {}, [](const OrderChange& change) {
      return std::tie(change.frame.file, change.frame.line, change.step);
    });
  }

  void search_without_weak_memory() {
    RunOptions sequential = options_;
    sequential.detectors.weak_memory = false;
    const Trial trial = try_fix({}, shortest_confirmation, sequential, 8);
    advice_.fails_without_weak_memory = trial.failed.has_value();
    advice_.passed_without_weak_memory = trial.failed ? 0 : trial.schedules;
  }

  const SavedRound& failed_;
  RoundStyle style_;
  const StageRunner& run_;
  RunOptions options_;
  OrderSites sites_;
  Clock::time_point deadline_;
  std::array<const SchedulerKind*, 2> schedulers_{schedulers::random, schedulers::pct};
  std::uint64_t searches_ = 0;
  std::uint64_t trial_length_ = 0;  // in schedules
  OrderAdvice advice_;
};

}  // namespace

OrderAdvice advise_on_orders(const SavedRound& failed, const RunOptions& options,
                             const StageRunner& run) {
  const bool may_be_of_orders =
      failed.schedule && (!failed.schedule->weak_choices.empty() ||
                          failed.failure.value().kind == FailureKind::data_race);
  if (!may_be_of_orders || options.shrink_time <= 0s || interrupted()) return {};
  return Adviser(failed, options, run).advise();
}

}  // namespace hindsight
