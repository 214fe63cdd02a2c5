// One violation decides a history, so a hard key must not hold up an easy one that fails. Keys are
// therefore tried in passes, each allowing the undecided ones several times more steps.
#include "checkers/check/checker.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "checkers/check/key_checker.hpp"
#include "checkers/check/key_partition.hpp"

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
    if (!keys_.split(history, spread_, limits.bytes)) return {Verdict::unknown, Limit::memory};
    for (std::size_t key = 0; choice_.forced && key < keys_.size(); ++key) {
      lanes_[0].checker.require_fit(*choice_.forced, keys_.history_of(key));
    }
    limits_ = limits;
    limits_.bytes -= std::min(
        limits.bytes, keys_.bytes() + keys_.size() * (sizeof(KeyResult) + sizeof(std::size_t)));
    results_.resize(keys_.size());
    undecided_.resize(keys_.size());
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

 private:
  struct alignas(128) Lane {
    KeyChecker checker;
  };

  static constexpr std::size_t nowhere = std::numeric_limits<std::size_t>::max();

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
    result = past == Limit::none
                 ? lanes_[lane].checker.check(keys_.history_of(key, lane), share, choice_)
                 : KeyResult{{Verdict::unknown, past}};

    const bool stops =
        result.answer.verdict == Verdict::violation || result.answer.limit >= Limit::time;
    while (stops && index < first_stop && !first_stop_.compare_exchange_weak(first_stop, index)) {
    }
  }

  [[nodiscard]] std::uint64_t steps_for(std::size_t key) const {
    const std::uint32_t operations = keys_.operations_on(key);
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
    CheckResult conclusion{.keys = keys_.size()};
    for (std::size_t key = 0; key < keys_.size(); ++key) {
      const auto& [result, algorithm] = results_[key];
      if (algorithm) ++conclusion.keys_by_algorithm.at(static_cast<std::size_t>(*algorithm));
      const bool violation = result.verdict == Verdict::violation;
      if (!violation && result.limit <= conclusion.limit) continue;
      conclusion.verdict = result.verdict;
      conclusion.limit = result.limit;
      conclusion.key = keys_.atom_of(key);
      if (violation) {
        conclusion.stuck = keys_.history_of(key).indices[result.stuck];
        break;
      }
    }
    return conclusion;
  }

  Spread spread_;
  AlgorithmChoice choice_;
  std::vector<Lane> lanes_;

  KeyPartition keys_;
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
