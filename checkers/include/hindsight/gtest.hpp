// A GoogleTest matcher for recorded histories. docs/library.md has an example.
//
//   EXPECT_THAT(recorder.history(), hindsight::IsLinearizable(MyModel{}));
#pragma once

#include <gmock/gmock.h>

#include <ostream>
#include <stdexcept>
#include <utility>
#include <vector>

#include "hindsight/check.hpp"

namespace hindsight {

// NOLINTBEGIN(readability-identifier-naming): GoogleTest's names, and its style for a matcher.

namespace detail {

template <class Model>
class LinearizableMatcher {
 public:
  using is_gtest_matcher = void;
  using Calls = std::vector<RecordedCall<typename Model::Input, typename Model::Output>>;

  LinearizableMatcher(Model model, CheckBudget budget)
      : model_(std::move(model)), budget_(budget) {}

  bool MatchAndExplain(const Calls& history, std::ostream* explanation) const {
    const auto judgement = check(model_, history, budget_);
    // Either answer would pass a test, with Not() or without it.
    if (judgement.verdict == Verdict::unknown) {
      throw std::runtime_error("IsLinearizable has no answer (" + judgement.message +
                               "); record fewer calls, or give it a larger CheckBudget");
    }
    if (explanation != nullptr) *explanation << "which is " << judgement.message;
    return judgement.verdict == Verdict::linearizable;
  }

  static void DescribeTo(std::ostream* out) { *out << "is linearizable"; }
  static void DescribeNegationTo(std::ostream* out) { *out << "is not linearizable"; }

 private:
  Model model_;
  CheckBudget budget_;
};

}  // namespace detail

/// Matches a history that `model` explains, and prints the witness of one that it does not.
/// Past the budget it throws std::runtime_error, which fails the test even under Not().
template <SequentialModel Model>
detail::LinearizableMatcher<Model> IsLinearizable(Model model, const CheckBudget& budget = {}) {
  return {std::move(model), budget};
}

/// Without this, GoogleTest shows a call as bytes.
template <class Input, class Output>
void PrintTo(const RecordedCall<Input, Output>& call, std::ostream* out) {
  *out << ::testing::PrintToString(call.input) << " -> "
       << (call.output ? ::testing::PrintToString(*call.output) : "pending");
}

// NOLINTEND(readability-identifier-naming)

}  // namespace hindsight
