// A problem's operations in order of deadline, and which are open at each.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "checkers/base/time_sorter.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

/// An operation's place in order of deadline, with pending ones last.
using Rank = std::uint32_t;

/// Each operation has a slot that no other has while it is open. So a set of open operations takes
/// a bit for each slot, however long the history is.
class Agenda {
 public:
  /// Leaves out the pending operations that only observe.
  void load(std::span<const Interval> intervals);

  const Interval& operator[](Rank rank) const { return ranked_[rank]; }
  [[nodiscard]] Rank size() const { return static_cast<Rank>(ranked_.size()); }
  /// How many operations have a deadline.
  [[nodiscard]] Rank finished() const { return finished_; }
  [[nodiscard]] std::uint32_t slot_of(Rank rank) const { return slots_[rank]; }
  [[nodiscard]] std::uint32_t slot_count() const { return slot_count_; }

  struct Call {
    Time time;
    Rank rank;
  };

  /// The operations that are called after the deadline before `due`, and by its own.
  [[nodiscard]] std::span<const Call> called_at(Rank due) const {
    return {calls_.data() + called_before_[due], calls_.data() + called_before_[due + 1]};
  }

  [[nodiscard]] std::size_t bytes() const {
    return ranked_.size() * (2 * sizeof(Interval) + 2 * sizeof(Call) + 2 * sizeof(Rank));
  }

 private:
  void assign_slots();

  std::vector<Interval> ranked_;
  Rank finished_ = 0;
  std::vector<Call> calls_;
  std::vector<std::uint32_t> called_before_;
  std::vector<std::uint32_t> slots_;
  std::vector<std::uint32_t> free_slots_;
  std::uint32_t slot_count_ = 0;
  TimeSorter<Interval> interval_sorter_;
  TimeSorter<Call> call_sorter_;
};

}  // namespace hindsight
