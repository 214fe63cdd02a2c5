// One violation decides a history, so a hard key must not hold up an easy one that fails. Keys are
// therefore tried in passes, each allowing the undecided ones several times more steps.
#include "checkers/check/checker.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "checkers/check/key_checker.hpp"
#include "checkers/collections/batch_excerpt.hpp"
#include "checkers/collections/batches.hpp"
#include "checkers/multikey/instant_search.hpp"
#include "checkers/sweeps/key_partition.hpp"

namespace hindsight {
namespace {

constexpr std::uint64_t first_steps_per_operation = 256;
constexpr std::uint64_t growth_per_pass = 4;
constexpr std::size_t keys_between_polls = 256;

}  // namespace

class Checker::Impl {
 public:
  Impl(Spread spread, AlgorithmChoice choice)
      : spread_(std::move(spread)), choice_(choice), lanes_(spread_.width) {}

  CheckResult check(const History& history, const CheckLimits& limits) {
    return has_batches(history) ? check_batches(history, limits) : check_by_key(history, limits);
  }

 private:
  struct alignas(128) Lane {
    KeyChecker checker;
  };

  static constexpr std::size_t nowhere = std::numeric_limits<std::size_t>::max();

  /// Of a collection. The sweep finds most faults among the single values, so it goes first.
  CheckResult check_batches(const History& history, const CheckLimits& limits) {
    if (const auto overlong = first_overlong_batch(history))
      return {.verdict = Verdict::violation, .stuck = *overlong, .scope = Scope::result};
    const CheckLimits brief = brief_limits(history, limits);
    CheckResult result = check_split(split_batches(history, Splitting::all), brief);
    if (result.verdict == Verdict::violation || !has_atomic_batches(history)) return result;
    const Unbatched atomic = split_batches(history, Splitting::only_weak);
    result = check_each_guess(atomic, brief);
    if (result.limit != Limit::steps || brief.steps == limits.steps) return result;
    const auto judge = [&](const History& slice, const CheckLimits& left) {
      result = check_each_guess(split_batches(slice, Splitting::only_weak), left);
      return result.verdict;
    };
    const std::optional<Unbatched> slice = first_failing_slice(atomic.history, limits, judge);
    if (!slice) return check_each_guess(atomic, limits);
    result.stuck = atomic.origins[slice->origins[result.stuck]];
    return result;
  }

  CheckResult check_each_guess(Unbatched atomic, CheckLimits limits) {
    limits.bytes -= std::min(limits.bytes, atomic.history.bytes());
    for (int guess = 0; guess < most_guesses; ++guess) {
      CheckResult result = check_split(atomic, limits);
      if (result.verdict != Verdict::violation) return result;
      result.scope = Scope::batches;
      if (!next_guess(atomic.history, result.key)) return result;
    }
    return {Verdict::unknown, Limit::pending_batches};
  }

  CheckResult check_split(const Unbatched& split, CheckLimits limits) {
    limits.bytes -= std::min(limits.bytes, split.history.bytes());
    CheckResult result = check_by_key(split.history, limits);
    if (result.verdict == Verdict::violation) result.stuck = split.origins.at(result.stuck);
    return result;
  }

  CheckResult check_by_key(const History& history, const CheckLimits& limits) {
    if (!partition_.split(history, spread_, limits.bytes)) return {Verdict::unknown, Limit::memory};
    limits_ = limits;
    limits_.bytes -= std::min(limits.bytes, partition_.bytes());
    is_projected_ = (partition_.traits() & beyond_one_key) != 0 || history.promises.is_cache();
    if (!is_projected_) return check_each_key();
    CheckResult result = check_with_projection(history);
    result.has_multikey_operations = true;
    return result;
  }

  [[nodiscard]] std::size_t key_count() const {
    return is_projected_ ? projection_.size() : partition_.size();
  }

  KeyHistory history_of(std::size_t key, std::size_t lane = 0) {
    return is_projected_ ? projection_.history_of(key, lane) : partition_.history_of(key, lane);
  }

  CheckResult check_with_projection(const History& history) {
    if (!projection_.load(history, partition_, spread_.width, limits_.bytes))
      return {Verdict::unknown, Limit::memory};
    if (const auto& malformed = projection_.malformation()) {
      return {.verdict = Verdict::violation,
              .key = malformed->key,
              .stuck = malformed->origin,
              .keys = key_count(),
              .scope = Scope::result};
    }
    limits_.bytes -= std::min(limits_.bytes, projection_.bytes());
    CheckResult result = check_each_key();
    if (result.verdict != Verdict::linearizable) return result;
    const KeyVerdict together = instant_search_.check(history, projection_, limits_);
    result.verdict = together.verdict;
    result.limit = together.limit;
    result.stuck = together.stuck;
    result.scope = Scope::keys;
    if (result.verdict == Verdict::linearizable && !projection_.is_exact())
      return {Verdict::unknown, Limit::silent_inserts};
    return result;
  }

  CheckResult check_each_key() {
    for (std::size_t key = 0; choice_.forced && key < key_count(); ++key)
      lanes_[0].checker.require_fit(*choice_.forced, history_of(key));
    limits_.bytes -=
        std::min(limits_.bytes, key_count() * (sizeof(KeyResult) + sizeof(std::size_t)));
    results_.resize(key_count());
    undecided_.resize(key_count());
    std::iota(undecided_.begin(), undecided_.end(), 0);

    bool parallel = static_cast<bool>(spread_.run);
    for (effort_ = first_steps_per_operation; !undecided_.empty(); effort_ *= growth_per_pass) {
      width_ = parallel ? std::min(spread_.width, undecided_.size()) : 1;
      if (!run_pass()) break;
      std::erase_if(undecided_, [&](std::size_t key) { return !deserves_another_pass(key); });
      // Keys that are checked in parallel share the memory limit. Once only keys that ran out of
      // their share are left, they are checked one at a time, with all of it.
      parallel = parallel && std::any_of(undecided_.begin(), undecided_.end(), [&](auto key) {
                   return results_[key].answer.limit != Limit::memory;
                 });
    }
    return conclusion();
  }

  /// False if the pass ended the check.
  bool run_pass() {
    first_stop_.store(nowhere, std::memory_order_relaxed);
    if (width_ > 1) {
      spread_.run(undecided_.size(), [this](auto index, auto lane) { try_key(index, lane); });
    } else {
      for (std::size_t index = 0; index < undecided_.size(); ++index) try_key(index, 0);
    }
    return first_stop_.load(std::memory_order_relaxed) == nowhere;
  }

  void try_key(std::size_t index, std::size_t lane) {
    const std::size_t key = undecided_[index];
    KeyResult& result = results_[key];
    // A violation or a timeout ends the pass. Keys before that one still run, since otherwise the
    // key that is blamed would depend on which core was quickest.
    std::size_t first_stop = first_stop_.load(std::memory_order_relaxed);
    if (index > first_stop) {
      result = {{Verdict::unknown, Limit::none}};
      return;
    }
    CheckLimits share = limits_;
    share.bytes /= width_;
    share.steps = steps_for(key);
    const Limit past = (index + 1) % keys_between_polls == 0 ? share.exceeded(0, 0) : Limit::none;
    result = past == Limit::none ? lanes_[lane].checker.check(history_of(key, lane), share, choice_)
                                 : KeyResult{{Verdict::unknown, past}};

    const bool stops =
        result.answer.verdict == Verdict::violation || result.answer.limit >= Limit::time;
    while (stops && index < first_stop && !first_stop_.compare_exchange_weak(first_stop, index)) {
    }
  }

  [[nodiscard]] std::uint64_t steps_for(std::size_t key) const {
    const std::uint32_t operations =
        is_projected_ ? projection_.operations_on(key) : partition_.operations_on(key);
    const bool holds_up_nothing = undecided_.size() == 1;
    if (holds_up_nothing || effort_ > limits_.steps / growth_per_pass / operations) {
      return limits_.steps;
    }
    return effort_ * operations;
  }

  [[nodiscard]] bool deserves_another_pass(std::size_t key) const {
    const Limit limit = results_[key].answer.limit;
    return (limit == Limit::steps && steps_for(key) < limits_.steps) ||
           (limit == Limit::memory && width_ > 1);
  }

  [[nodiscard]] CheckResult conclusion() {
    CheckResult conclusion{.keys = key_count()};
    for (std::size_t key = 0; key < key_count(); ++key) {
      const auto& [result, algorithm] = results_[key];
      if (algorithm) ++conclusion.keys_by_algorithm.at(static_cast<std::size_t>(*algorithm));
      const bool violation = result.verdict == Verdict::violation;
      if (!violation && result.limit <= conclusion.limit) continue;
      conclusion.verdict = result.verdict;
      conclusion.limit = result.limit;
      conclusion.key = is_projected_ ? projection_.atom_of(key) : partition_.atom_of(key);
      if (violation) {
        const KeyHistory failing = history_of(key);
        conclusion.stuck = is_projected_ ? projection_.parts()[result.stuck].origin
                                         : failing.indices[result.stuck];
        break;
      }
    }
    return conclusion;
  }

  Spread spread_;
  AlgorithmChoice choice_;
  std::vector<Lane> lanes_;

  KeyPartition partition_;
  bool is_projected_ = false;
  Projection projection_;
  InstantSearch instant_search_;
  CheckLimits limits_;
  std::vector<KeyResult> results_;
  std::vector<std::size_t> undecided_;

  // Of the current pass.
  std::uint64_t effort_ = 0;
  std::size_t width_ = 1;
  std::atomic<std::size_t> first_stop_{nowhere};
};

Checker::Checker(Spread spread, AlgorithmChoice choice)
    : impl_(std::make_unique<Impl>(std::move(spread), choice)) {}

Checker::~Checker() = default;

CheckResult Checker::check(const History& history, const CheckLimits& limits) {
  return impl_->check(history, limits);
}

}  // namespace hindsight
