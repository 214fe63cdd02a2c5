#include "harness/supervisor/advice/adviser.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "harness/common/protocol/memory_orders.hpp"
#include "harness/supervisor/advice/smallest_fix.hpp"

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
  Adviser(const SavedRound& failed, Trials trials)
      : failed_(failed),
        trials_(std::move(trials)),
        sites_(failed.origin.value().plugin.built_in()),
        deadline_(Clock::now() + trials_.options.shrink_time) {
    trials_.options.workload = {};
  }

  OrderAdvice advise() {
    learn_sites(failed_, {});
    if (sites_.all().empty()) return advice_;
    advice_.outcome = measure() ? find_fix() : OrderAdvice::Outcome::did_not_recur;
    return advice_;
  }

 private:
  using Clock = std::chrono::steady_clock;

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

  /// Searches the scenario under both schedulers, for at most `share` of the time that is left.
  /// The trial's rounds are those of both. The first keeps to the failure's own memory model, and
  /// the second holds a fix to every model.
  Trial try_fix(const Fix& fix, std::uint64_t schedules, std::uint32_t share = 1) {
    const Clock::time_point end = Clock::now() + (deadline_ - Clock::now()) / share;
    const MemoryModels own{failed_.memory_model()};
    const auto half = [&](const SchedulerKind* scheduler, MemoryModels models) {
      return trials_.trial(
          failed_,
          {.scheduler = scheduler,
           .memory_models = models,
           .search = searches_++,
           .stronger_orders = orders_of(fix),
           .depth = {.may_skip_teardown = failed_.failure->kind == FailureKind::violation}},
          {end - Clock::now(), (schedules + 1) / 2});
    };
    Trial first = half(schedulers_.front(), own);
    if (!first.found_nothing()) return first;
    Trial both = half(schedulers_.back(), fix.empty() ? own : memory_models::weak);
    both.totals.rounds += first.totals.rounds;
    if (both.passes()) both.result = first.result;
    if (both.fails() && fix.empty()) std::ranges::reverse(schedulers_);
    return both;
  }

  /// Repeats a failure of the fix for its trace. Returns whether that had a new site.
  bool learn_sites(const SavedRound& round, const Fix& fix) {
    const Change change{.stronger_orders = orders_of(fix)};
    Trial result = trials_.trial(round, change);
    if (!result.round || !result.round->trace) return false;
    // A strengthened step shows its new order, and would seem to be another site.
    for (Event& event : result.round->trace->events) {
      const auto is_here = [&](const StrongerOrder& call) {
        return call.role <= StrongerOrder::Role::failure_order && call.to == event.order &&
               call.place == event.pc - result.code_start;
      };
      if (std::ranges::any_of(change.stronger_orders, is_here)) event.order = __ATOMIC_SEQ_CST;
    }
    return sites_.add(*result.round, result.code_start);
  }

  /// Finds how soon the scenario fails as it is. False if it does not.
  bool measure() {
    std::uint64_t schedules = 0;
    std::uint64_t failures = 0;
    for (int i = 0; i < measurements; ++i) {
      // The first also finds which scheduler to try first, and may waste half its length on that.
      const Trial trial = try_fix({}, longest_measurement / 16, 8);
      const Trial longer = trial.fails() ? Trial{} : try_fix({}, longest_measurement, 8);
      schedules += trial.totals.rounds + longer.totals.rounds;
      if (!trial.fails() && !longer.fails()) break;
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
      const Trial all = try_fix(strongest, trial_length_);
      if (all.fails() && learn_sites(*all.round, strongest)) continue;
      if (all.fails()) return OrderAdvice::Outcome::no_order_helps;
      if (!all.passes()) return OrderAdvice::Outcome::out_of_time;

      const SmallestFix smallest = smallest_fix(sites_.all(), [this](const Fix& fix) {
        const Trial trial = try_fix(fix, trial_length_, 2);
        return trial.fails() || trial.passes() ? std::optional(trial.passes()) : std::nullopt;
      });
      if (!smallest.is_worth_giving()) return OrderAdvice::Outcome::out_of_time;
      const Trial last = try_fix(smallest.fix, confirmation_length(), 2);
      if (!last.fails()) {
        accept(smallest, trial_length_ + last.totals.rounds);
        return OrderAdvice::Outcome::found;
      }
      if (!learn_sites(*last.round, smallest.fix))
        trial_length_ = std::max(2 * trial_length_, 2 * last.totals.rounds);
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

  const SavedRound& failed_;
  Trials trials_;
  OrderSites sites_;
  Clock::time_point deadline_;
  std::array<const SchedulerKind*, 2> schedulers_{schedulers::random, schedulers::pct};
  std::uint64_t searches_ = 0;
  std::uint64_t trial_length_ = 0;  // in schedules
  OrderAdvice advice_;
};

}  // namespace

OrderAdvice advise_on_orders(const SavedRound& failed, const Trials& trials) {
  const bool may_be_of_orders =
      failed.schedule && (has_weakness(failed.schedule->path) ||
                          failed.failure.value().kind == FailureKind::data_race);
  if (!may_be_of_orders || trials.options.shrink_time <= 0s || trials.is_interrupted()) return {};
  return Adviser(failed, trials).advise();
}

}  // namespace hindsight
