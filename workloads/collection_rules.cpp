#include "workloads/collection_rules.hpp"

#include <algorithm>
#include <limits>

namespace hindsight {
namespace {

constexpr std::int64_t unbounded = std::numeric_limits<std::int32_t>::max();
constexpr const char* may_wait = "may wait for ever, even on a correct structure";
constexpr const char* may_overfill = "may give it more values than its limits allow";

std::int64_t capacity_of(const Capabilities& can) {
  return can.promises.capacity != 0 ? can.promises.capacity : unbounded;
}

/// Whether the removal may leave a value there, even with no other call in progress.
bool may_pass_over(const Step& removal, const Capabilities& can) {
  return !removal.waits() && (can.promises.any_empty || can.promises.weak.has(removal.call()));
}

class CollectionRules {
 public:
  CollectionRules(const Capabilities& can, Occupancy at_first)
      : can_(can),
        capacity_(capacity_of(can)),
        // With no capacity stated, it may wait as soon as it holds a value.
        room_to_wait_for_(can.promises.capacity != 0 ? capacity_ : 1),
        held_(at_first) {}

  void keep_alone(Steps& steps) {
    std::erase_if(steps, [&](const Step& step) { return !allow_alone(step); });
  }

  void keep_together(std::vector<Steps>& threads) {
    keep_roles(threads);
    // Each pass drops more at once, so that a long scenario takes few.
    for (std::size_t passes = 0;; ++passes) {
      count(threads);
      const std::size_t batch = std::size_t{1} << std::min<std::size_t>(passes / 8, 20);
      if (!drop_overfilling(threads) && !drop_waits(threads, Effect::removes, batch) &&
          !drop_waits(threads, Effect::adds, batch))
        break;
    }
    std::int64_t least = held_.least;
    std::int64_t most = held_.most;
    for (const Steps& steps : threads) {
      for (const Step& step : steps) {
        (step.adds() ? most : least) += step.adds() ? 1 : -1;
        if (is_sure(step)) (step.adds() ? least : most) += step.adds() ? 1 : -1;
      }
    }
    held_ = {std::max<std::int64_t>(least, 0), std::min(most, capacity_)};
  }

  [[nodiscard]] Occupancy held() const { return held_; }
  [[nodiscard]] std::optional<std::string> reason() const {
    return reason_ != nullptr ? std::optional<std::string>(reason_) : std::nullopt;
  }

 private:
  bool refuse(const char* reason) {
    if (reason_ == nullptr) reason_ = reason;
    return false;
  }

  [[nodiscard]] Caller caller_of(const Step& step) const {
    return can_.model->signature(step.kind).caller;
  }
  [[nodiscard]] bool can_fail(const Step& add) const { return can_.with_results.has(add.call()); }
  /// Whether only the scenario keeps that call from overfilling it.
  [[nodiscard]] bool is_unchecked(const Step& step) const {
    return step.adds() && !step.waits() && !can_fail(step);
  }

  bool allow_alone(const Step& step) {
    if (caller_of(step) == Caller::thief) return refuse("steals on the owner's thread");
    if (step.waits() && (step.adds() ? held_.most >= room_to_wait_for_ : held_.least == 0))
      return refuse(may_wait);
    if (step.adds() &&
        (held_.most >= can_.max_keys || (is_unchecked(step) && held_.most >= capacity_)))
      return refuse(may_overfill);
    held_.apply(step, can_);
    return true;
  }

  void keep_roles(std::vector<Steps>& threads) {
    const auto is_thiefs = [&](const Step& step) { return caller_of(step) == Caller::thief; };
    if (!threads.empty() && !threads[0].empty() && std::ranges::all_of(threads[0], is_thiefs))
      threads.insert(threads.begin(), Steps());
    std::uint32_t producers = 0;
    std::uint32_t consumers = 0;
    for (Steps& steps : threads) {
      const Caller barred = &steps == threads.data() ? Caller::thief : Caller::owner;
      const auto is_consumers = [&](const Step& step) {
        return !step.adds() && caller_of(step) != Caller::owner;
      };
      std::erase_if(steps, [&](const Step& step) {
        if (caller_of(step) == barred)
          return !refuse("has a call on a thread that may not make it");
        if (step.adds() && producers == can_.max_producers)
          return !refuse("has more threads that add than max_producers allows");
        if (is_consumers(step) && consumers == can_.max_consumers)
          return !refuse("has more threads that remove than max_consumers allows");
        return false;
      });
      producers += std::ranges::any_of(steps, &Step::adds) ? 1U : 0U;
      consumers += std::ranges::any_of(steps, is_consumers) ? 1U : 0U;
    }
    has_one_producer_ = producers == 1;
  }

  void count(const std::vector<Steps>& threads) {
    std::int64_t adds = 0;
    std::int64_t removals = 0;
    most_held_ = can_.max_keys < capacity_ ? can_.max_keys : unbounded;
    for (const Steps& steps : threads) {
      for (const Step& step : steps) {
        ++(step.adds() ? adds : removals);
        if (is_unchecked(step)) most_held_ = std::min(most_held_, capacity_);
      }
    }
    const PromiseTable& promises = can_.promises;
    pushes_succeed_ = promises.capacity == 0
                          ? !can_.pushes_fail
                          : !promises.weak_full && held_.most + adds <= capacity_;
    pops_succeed_ = !promises.weak_empty && removals <= held_.least;
  }

  /// Whether it has added or removed a value once it returns.
  [[nodiscard]] bool is_sure(const Step& step) const {
    if (step.batch != 0) return false;
    return step.waits() || (step.adds() ? !can_fail(step) || pushes_succeed_ : pops_succeed_);
  }

  /// At worst, each thread is at the point where it has added the most. They share the room.
  bool drop_overfilling(std::vector<Steps>& threads) {
    if (most_held_ == unbounded) return false;
    auto producers = std::ranges::count_if(
        threads, [](const Steps& steps) { return std::ranges::any_of(steps, &Step::adds); });
    const auto walk = [&](Steps& steps, std::int64_t allowed) {
      std::int64_t added = 0;
      std::int64_t peak = 0;
      std::erase_if(steps, [&](const Step& step) {
        if (step.adds() && added >= allowed) return true;
        // A lone producer's pop fails only if nothing is left.
        const bool leaves_less = is_sure(step) || (has_one_producer_ && !can_.promises.weak_empty &&
                                                   !may_pass_over(step, can_));
        added += step.adds() ? 1 : (leaves_less ? -1 : 0);
        if (has_one_producer_) added = std::max(added, -held_.most);
        peak = std::max(peak, added);
        return false;
      });
      return peak;
    };
    std::int64_t room = std::max<std::int64_t>(most_held_ - held_.most, 0);
    std::int64_t needed = 0;
    for (Steps& steps : threads) needed += walk(steps, unbounded);
    if (needed <= room) return false;
    for (Steps& steps : threads) {
      if (std::ranges::none_of(steps, &Step::adds)) continue;
      room -= walk(steps, (room + producers - 1) / producers);
      --producers;
    }
    return !refuse(may_overfill);
  }

  static void drop_last_waits(Steps& steps, bool waits_to_add, std::size_t count) {
    for (auto step = steps.end(); step != steps.begin() && count > 0;) {
      if ((--step)->adds() != waits_to_add || !step->waits()) continue;
      step = steps.erase(step);
      --count;
    }
  }

  /// A deadlock would have each thread finished, or at a call that waits with this effect. So in
  /// every such state there must be a value to remove, or room to add one. The worst state is
  /// found thread by thread.
  bool drop_waits(std::vector<Steps>& threads, Effect effect, std::size_t batch) {
    const bool waits_to_add = effect == Effect::adds;
    const auto competes = [&](const Step& step) { return step.adds() == waits_to_add; };
    std::int64_t supply = waits_to_add ? room_to_wait_for_ - held_.most : held_.least;
    Steps* worst = nullptr;
    std::int64_t least_gain_by_waiting = unbounded;
    for (Steps& steps : threads) {
      std::int64_t given = 0;
      std::int64_t least_at_a_wait = unbounded;
      for (const Step& step : steps) {
        if (competes(step) && step.waits()) least_at_a_wait = std::min(least_at_a_wait, given);
        given += competes(step) ? -1 : (is_sure(step) ? 1 : 0);
      }
      const std::int64_t least = std::min(given, least_at_a_wait);
      supply += least;
      if (least_at_a_wait == unbounded || least_at_a_wait - least > least_gain_by_waiting) continue;
      if (least_at_a_wait - least == least_gain_by_waiting && steps.size() < worst->size())
        continue;
      least_gain_by_waiting = least_at_a_wait - least;
      worst = &steps;
    }
    if (worst == nullptr || supply + least_gain_by_waiting > 0) return false;
    drop_last_waits(*worst, waits_to_add, batch);
    return !refuse(may_wait);
  }

  const Capabilities& can_;
  std::int64_t capacity_;
  std::int64_t room_to_wait_for_;
  Occupancy held_;
  const char* reason_ = nullptr;

  // Of the threads' calls.
  bool has_one_producer_ = false;
  bool pushes_succeed_ = false;
  bool pops_succeed_ = false;
  std::int64_t most_held_ = unbounded;
};

}  // namespace

void Occupancy::apply(const Step& step, const Capabilities& can) {
  if (!step.adds()) {
    least = std::max<std::int64_t>(least - 1, 0);
    if (!may_pass_over(step, can)) most = std::max<std::int64_t>(most - 1, 0);
    return;
  }
  const bool may_fail = step.batch != 0 || (can.with_results.has(step.kind) && can.pushes_fail);
  if (!may_fail) least = std::min(least + 1, capacity_of(can));
  most = std::min(most + 1, capacity_of(can));
}

std::optional<std::string> keep_collection_rules(Scenario& scenario, const Capabilities& can,
                                                 Occupancy at_first) {
  drop_excess_additions(scenario, can.max_additions);
  CollectionRules rules(can, at_first);
  rules.keep_alone(scenario.setup);
  rules.keep_together(scenario.threads);
  rules.keep_alone(scenario.closing);
  return rules.reason();
}

void close_by_draining(Scenario& scenario, const Capabilities& can, std::size_t most,
                       Occupancy at_first) {
  drop_excess_additions(scenario, can.max_additions);
  CollectionRules rules(can, at_first);
  rules.keep_alone(scenario.setup);
  rules.keep_together(scenario.threads);
  const Step removal{can.closing_read().value()};
  const std::int64_t needed = removal.waits() ? rules.held().least : rules.held().most + 1;
  scenario.closing.assign(std::min(most, static_cast<std::size_t>(needed)), removal);
  rules.keep_alone(scenario.closing);
}

std::int64_t room_in(const Capabilities& can) {
  const std::uint32_t unstated = Step{can.adder().value()}.waits() ? 1 : can.max_keys;
  return std::min(can.max_keys, can.promises.capacity != 0 ? can.promises.capacity : unstated);
}

}  // namespace hindsight
