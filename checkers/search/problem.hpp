// What the search is given: operations with intervals, and a sequential model of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

/// A model's state, in a code of the model's own. Equal codes behave alike.
using State = std::uint64_t;
inline constexpr State illegal = State{1} << 63U;

struct Interval {
  Time call = 0;
  Time deadline = 0;  ///< Ignored if it is pending.
  std::uint32_t number = 0;
  bool pending = false;
  bool observes = false;  ///< It changes no state in which it is legal.
};

/// `now` is the moment at which the search would place an operation. A model may use it to refuse a
/// step that is too early, and to merge states that nothing from then on can tell apart.
class Problem {
 public:
  Problem() = default;
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  virtual ~Problem() = default;

  /// The state after operation `number`, or `illegal` if its result is wrong there.
  virtual State step(State state, std::uint32_t number, Time now) = 0;

  // The rest only make the search faster.

  /// Whether two writes step alike from every state, from `now` on.
  [[nodiscard]] virtual bool interchangeable(std::uint32_t /*a*/, std::uint32_t /*b*/,
                                             Time /*now*/) const {
    return false;
  }
  [[nodiscard]] virtual State simplified(State state, Time /*now*/) const { return state; }
  /// The memory that the model holds.
  [[nodiscard]] virtual std::size_t bytes() const { return 0; }

  std::vector<Interval> intervals;
  State initial = 0;
  /// The state that writes leave when nothing will look at what they wrote, if the model has one.
  State blank = illegal;
};

}  // namespace hindsight
