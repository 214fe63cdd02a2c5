// Checks excerpts of one history, within one set of limits.
#pragma once

#include <algorithm>

#include "checkers/check/checker.hpp"
#include "checkers/witness/excerpt.hpp"

namespace hindsight {

class ExcerptJudge {
 public:
  ExcerptJudge(const History& history, const CheckLimits& limits) : limits_(limits) {
    scratch_.atoms = history.atoms;
  }

  [[nodiscard]] bool is_out_of_time() const { return limits_.exceeded(0, 0) != Limit::none; }

  Verdict judge(const Excerpt& excerpt) { return judge_within(excerpt, limits_.steps); }

  /// For a question that can go unanswered, and must not use up the time for the others.
  Verdict judge_briefly(const Excerpt& excerpt) {
    return judge_within(excerpt, brief_steps(excerpt));
  }

  [[nodiscard]] std::uint64_t brief_steps(const Excerpt& excerpt) const {
    return std::min<std::uint64_t>(limits_.steps, 2'000'000 + 2000 * excerpt.items.size());
  }

  bool fails(const Excerpt& excerpt) { return judge_briefly(excerpt) == Verdict::violation; }

 private:
  Verdict judge_within(const Excerpt& excerpt, std::uint64_t steps) {
    if (is_out_of_time()) return Verdict::unknown;
    excerpt.copy_to(scratch_);
    CheckLimits limits = limits_;
    limits.steps = steps;
    return checker_.check(scratch_, limits).verdict;
  }

  CheckLimits limits_;
  History scratch_;
  Checker checker_;
};

}  // namespace hindsight
