// The search of Wing and Gong with no memory and no set-up, for keys with little concurrency. It
// only ever places a legal operation that nothing unplaced precedes, so an order that it finds is
// legal. It gives up early, so not finding one proves nothing.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "checkers/base/time_sorter.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

/// Reusable, so that short histories allocate nothing.
class NarrowSearch {
 public:
  /// The problem's class is final, so that its steps are inlined. Its intervals get reordered.
  template <class FinalProblem>
  bool finds_order(FinalProblem& problem) {
    sorter_.sort<&Interval::call>(problem.intervals);
    intervals_ = &problem.intervals;
    choices_.clear();
    Position at{.state = problem.initial};
    for (std::size_t retreats = 0; open_calls(at);) {
      if (at.size == 0 || interval(at, 0).pending) return true;
      if (place_next(problem, at)) continue;
      if (choices_.empty() || ++retreats > head_start + at.called) return false;
      at = choices_.back();
      choices_.pop_back();
    }
    return false;
  }

 private:
  static constexpr std::size_t head_start = 16;

  struct Position {
    State state = 0;
    std::uint32_t called = 0;
    std::uint16_t size = 0;
    std::uint16_t tried = 0;
    std::array<std::uint32_t, 8> open{};  // the unplaced operations that can go next, by deadline
  };

  [[nodiscard]] const Interval& interval(const Position& at, std::size_t i) const {
    return (*intervals_)[at.open[i]];
  }

  static bool is_due_before(const Interval& a, const Interval& b) {
    return !a.pending && (b.pending || a.deadline < b.deadline);
  }

  /// False if too many operations are open.
  bool open_calls(Position& at) const {
    for (; at.called < intervals_->size(); ++at.called) {
      const Interval& next = (*intervals_)[at.called];
      if (at.size > 0 && !interval(at, 0).pending && interval(at, 0).deadline < next.call) break;
      if (next.pending && next.observes) continue;
      if (at.size == at.open.size()) return false;
      std::size_t i = at.size++;
      for (; i > 0 && is_due_before(next, interval(at, i - 1)); --i) at.open[i] = at.open[i - 1];
      at.open[i] = at.called;
    }
    return true;
  }

  static void place(Position& at, std::size_t index, State after) {
    for (std::size_t i = index + 1; i < at.size; ++i) at.open[i - 1] = at.open[i];
    --at.size;
    at.state = after;
    at.tried = 0;
  }

  /// Places a legal observer if there is one, and otherwise the next untried write that is legal.
  template <class FinalProblem>
  bool place_next(FinalProblem& problem, Position& at) {
    const Time now = interval(at, 0).deadline;
    for (std::size_t i = 0; at.size > 1 && at.tried == 0 && i < at.size; ++i) {
      if (!interval(at, i).observes ||
          problem.step(at.state, interval(at, i).number, now) == illegal)
        continue;
      place(at, i, at.state);
      return true;
    }
    while (at.tried < at.size) {
      const std::size_t i = at.tried++;
      const State after = problem.step(at.state, interval(at, i).number, now);
      if (after == illegal) continue;
      if (at.tried < at.size) choices_.push_back(at);
      place(at, i, after);
      return true;
    }
    return false;
  }

  const std::vector<Interval>* intervals_ = nullptr;
  std::vector<Position> choices_;
  TimeSorter<Interval> sorter_;
};

}  // namespace hindsight
