// Some of a user's calls, under the user's model.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "checkers/search/problem.hpp"
#include "hindsight/detail/numbered_model.hpp"

namespace hindsight {

class UserProblem final : public Problem {
 public:
  explicit UserProblem(detail::NumberedModel& model) : model_(model) {}

  /// Each interval's number is the index of its call.
  void load(const std::vector<Interval>& calls) {
    intervals = calls;
    for (const Interval& call : calls) {
      if (call.number >= pending_.size()) pending_.resize(call.number + 1);
      pending_[call.number] = call.pending;
    }
  }

  State step(State state, std::uint32_t number, Time /*now*/) override {
    const bool is_replaced = number == watched && answer_as_in;
    if (is_replaced && !model_.answers_alike(number, state, *answer_as_in)) return illegal;
    if (number == watched && !answer_as_in) states_tried.insert(state);
    return model_.step(state, number, !pending_[number] && !is_replaced).value_or(illegal);
  }

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b,
                                     Time /*now*/) const override {
    return a != watched && b != watched && pending_[a] == pending_[b] && model_.same_input(a, b) &&
           (pending_[a] || model_.same_output(a, b));
  }

  [[nodiscard]] std::size_t bytes() const override { return model_.bytes(); }

  // For finding what a call could have returned.
  std::optional<std::uint32_t> watched;
  std::set<State> states_tried;
  std::optional<State> answer_as_in;  ///< If set, the watched call returned what it gives there.

 private:
  detail::NumberedModel& model_;
  std::vector<bool> pending_;
};

}  // namespace hindsight
