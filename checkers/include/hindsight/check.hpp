// Checks a history of one object against a model of your own. docs/library.md has an example.
#pragma once

#include <chrono>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "hindsight/detail/numbered_model.hpp"
#include "hindsight/recorder.hpp"
#include "hindsight/verdict.hpp"

namespace hindsight {

/// The object as it behaves with one thread. `apply` makes one call, and must be deterministic.
///
/// A model may also have `bool is_read(const Input&) const`, true only for inputs that never change
/// the state. That makes the check much faster and the witness smaller. Inputs that have `==` are
/// faster too. Messages show the inputs and outputs that have `<<`.
template <class Model>
concept SequentialModel = std::copyable<typename Model::State> &&
    std::totally_ordered<typename Model::State> && std::copyable<typename Model::Output> &&
    std::equality_comparable<typename Model::Output> &&
    requires(const Model& model, typename Model::State& state, const typename Model::Input& input) {
  { model.initial() } -> std::convertible_to<typename Model::State>;
  { model.apply(state, input) } -> std::convertible_to<typename Model::Output>;
};

/// Past either, the verdict is `unknown`.
struct CheckBudget {
  std::chrono::nanoseconds timeout = std::chrono::seconds(60);
  /// Approximate: it counts the elements of a state that is a container, but no deeper.
  std::size_t max_memory = std::size_t{2} << 30U;
};

/// Calls are given by their index in the history.
template <class Output>
struct Judgement {
  Verdict verdict = Verdict::unknown;
  std::string message;  ///< The verdict and its evidence, for people.

  /// On a pass, one legal order: all calls that returned, and any others that take effect.
  std::vector<std::size_t> order;

  /// On a violation, calls that are enough to show it. Count those that returned after the
  /// impossible one, or at the same time and later in the history, as never returned.
  std::vector<std::size_t> witness;
  /// The first call whose output no order explains, unless the budget ran out before it was found.
  std::optional<std::size_t> impossible;
  std::vector<Output> alternatives;  ///< Outputs that would do for that call. There may be more.
};

/// Exact, or `unknown`. It runs on the calling thread, and lets the model's exceptions through.
/// Throws std::invalid_argument if a call returned before it was made.
template <SequentialModel Model>
Judgement<typename Model::Output> check(
    const Model& model,
    const std::vector<RecordedCall<typename Model::Input, typename Model::Output>>& history,
    const CheckBudget& budget = {}) {
  detail::NumberedModelOf<Model, std::decay_t<decltype(history)>> numbered(model, history);
  detail::NumberedJudgement found = detail::judge(numbered, budget.timeout, budget.max_memory);
  Judgement<typename Model::Output> judgement{found.verdict,          std::move(found.message),
                                              std::move(found.order), std::move(found.witness),
                                              found.impossible,       {}};
  for (const detail::StateNumber state : found.alternatives) {
    judgement.alternatives.push_back(numbered.output_in(state, *found.impossible));
  }
  return judgement;
}

}  // namespace hindsight
