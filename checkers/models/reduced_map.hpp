// One key of a set, a map or a register, restated so that the search has far fewer choices. It has
// a legal order exactly when the key as recorded has.
//
// A value is unique if only one operation could have written it, or only the start. It is then
// current for one unbroken span, which gives these rules:
//
//  - A get or a successful cas of it shows that its write took effect, by their return. That write
//    is no longer pending, and its deadline moves up.
//  - A get of it needs only that, and that the value is held until the get is called. So the gets
//    are dropped, and no write may replace the value before the last of those calls.
//  - If a cas replaced it, nothing else may.
//  - A failed cas of it is dropped if the value cannot have been current throughout: the cas was
//    called no later than the write, or another write falls between that one and its return.
//
// A value that nothing can look at any more becomes the blank value. That makes writes of such
// values interchangeable, and lets them hide behind each other. A unique value that no cas can
// replace is blank from the moment it is written, if all that mention it have been called: its gets
// go right after the write, and its failed cas operations have been placed before it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "checkers/base/time_sorter.hpp"
#include "checkers/history/atom_index.hpp"
#include "checkers/history/key_history.hpp"
#include "checkers/search/problem.hpp"
#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {

class ReducedMap final : public Problem {
 public:
  /// If it gives an operation, that one saw a value before anything could have written it.
  std::optional<std::uint32_t> load(const KeyHistory& key);

  State step(State state, std::uint32_t number, Time now) override;
  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b, Time now) const override;
  [[nodiscard]] State simplified(State state, Time now) const override;
  [[nodiscard]] std::size_t bytes() const override;

 private:
  using ValueId = std::uint32_t;
  static constexpr ValueId absent = 0;
  static constexpr ValueId blank_value = 1;
  static constexpr std::uint32_t none = AtomIndex::none;

  /// A GuardedWrite, with numbered values.
  struct NumberedWrite {
    ValueId operand;
    ValueId writes;
    Guard guard;
    bool lenient;
    bool confirms;
  };

  struct Value {
    std::uint32_t sources = 0;
    std::uint32_t writer = none;  // of a unique value, unless it is the initial one
    Time held_until = earliest_time;
    // Of the remaining operations that mention it.
    Time last_call = earliest_time;
    Time last_deadline = earliest_time;
    bool mentioned = false;
    bool may_be_swapped = false;
    bool is_swapped = false;
  };

  struct Stamp {
    Time time;
    std::uint32_t number;
  };

  ValueId id_of(Atom value);
  [[nodiscard]] bool is_unique(ValueId value) const {
    return value > blank_value && values_[value].sources == 1;
  }
  [[nodiscard]] State as_written(ValueId value, Time now) const;

  void number_values(const KeyHistory& key);
  std::optional<std::uint32_t> advance_deadlines();
  /// False if `value` cannot have been written by `deadline`.
  bool require_written(ValueId value, Time deadline);
  void list_certain_writes();
  [[nodiscard]] bool must_fail(const Interval& cas) const;
  void note_mention(ValueId value, const Interval& interval);
  void drop_and_note_mentions();

  AtomIndex ids_;
  std::vector<NumberedWrite> effects_;
  std::vector<Value> values_;
  std::vector<Stamp> stamps_;
  std::vector<Time> next_overwrite_;  // the earliest deadline from each of stamps_ on
  std::vector<Interval> kept_;
  TimeSorter<Stamp> sorter_;
};

}  // namespace hindsight
