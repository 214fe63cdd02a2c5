#include "checkers/check/key_checker.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

constexpr std::size_t sweep_bytes_per_operation = 128;
constexpr std::size_t search_bytes_per_operation = 192;  // to be loaded, before its first step

/// Sweeping a key, or loading it for the search, is too quick to need polling. So the limits are
/// tested once, beforehand.
Limit limit_before_start(const KeyHistory& key, const CheckLimits& limits,
                         std::size_t bytes_per_operation) {
  constexpr std::uint32_t shortest_worth_a_test = 1024;
  if (key.size() < shortest_worth_a_test) return Limit::none;
  return limits.exceeded(0, key.size() * bytes_per_operation);
}

}  // namespace

KeySolver& KeyChecker::solver_for(const KeyHistory& key) {
  if (model_ != key.history->model) {
    solver_ = key.history->model->make_solver();
    model_ = key.history->model;
  }
  return *solver_;
}

void KeyChecker::require_fit(Algorithm algorithm, const KeyHistory& key) {
  if (algorithm == Algorithm::wing_gong) return;
  const std::string obstacle = solver_for(key).obstacle_to(algorithm, key);
  if (obstacle.empty()) return;
  throw InputError(
      fmt::format("the {} checker does not apply to {}", name_of(algorithm), obstacle));
}

KeyResult KeyChecker::search(const KeyHistory& key, const CheckLimits& limits, bool may_sweep,
                             WriteOrder* order) {
  Limit limit = limit_before_start(key, limits, search_bytes_per_operation);
  if (limit != Limit::none) return {{Verdict::unknown, limit}};
  // Most keys have so little contention that restating them would cost more than it saves.
  const KeyVerdict quick = wing_gong_.search_briefly(solver_->load(key), limits, order);
  if (quick.limit != Limit::steps) return {quick, Algorithm::wing_gong};

  // A restated problem, and any sweep that went before it, keep their memory beside the search's.
  limit =
      limit_before_start(key, limits, 2 * sweep_bytes_per_operation + search_bytes_per_operation);
  if (limit != Limit::none) return {{Verdict::unknown, limit}};
  const Restatement restated = solver_->restate(key, may_sweep);
  if (restated.violation) return *restated.violation;
  CheckLimits left = limits;
  left.bytes -= std::min(left.bytes, key.size() * sweep_bytes_per_operation);
  return {wing_gong_.search(*restated.problem, left, order), Algorithm::wing_gong};
}

KeyResult KeyChecker::check(const KeyHistory& key, const CheckLimits& limits,
                            AlgorithmChoice choice, WriteOrder* order) {
  const Limit limit = limit_before_start(key, limits, sweep_bytes_per_operation);
  if (limit != Limit::none) return {{Verdict::unknown, limit}};
  KeySolver& solver = solver_for(key);
  const bool tries_narrow_search = choice.tries_narrow_search && !choice.forced && order == nullptr;
  if (tries_narrow_search && solver.passes_narrow_search(key, narrow_search_))
    return {{}, Algorithm::wing_gong};
  if (const auto swept = solver.sweep(key, choice.forced, order)) return *swept;
  return search(key, limits, !choice.forced, order);
}

}  // namespace hindsight
