// A history's times as *instants*: the moments at which the most calls are open. Any operation can
// take effect at one of these, and those that share one can take effect there in any order.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/base/time_sorter.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// Instants from `first` to `last`, both included.
struct InstantRange {
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

/// Reusable, so that short histories allocate nothing.
class Instants {
 public:
  /// Initial value i of a collection has instant i to itself.
  void load(const History& history);

  [[nodiscard]] InstantRange of(std::uint32_t operation) const { return ranges_[operation]; }
  /// After all the others. Only pending operations reach it.
  [[nodiscard]] std::uint32_t end() const { return end_; }
  /// Whether no other call overlaps that one.
  [[nodiscard]] bool is_alone(std::uint32_t operation) const {
    const InstantRange range = ranges_[operation];
    return range.first == range.last && !is_shared_[range.first];
  }

 private:
  struct Stamp {
    Time time;
    std::uint32_t operation;
  };

  std::vector<InstantRange> ranges_;
  std::vector<bool> is_shared_;
  std::uint32_t end_ = 0;
  ScratchVector<Stamp> calls_;
  ScratchVector<Stamp> returns_;
  TimeSorter<Stamp> sorter_;
};

/// Whether the promises let that removal find nothing, whatever the collection holds.
bool may_seem_empty(const History& history, const Instants& instants, std::uint32_t operation);

/// Whether the operation says nothing: it is a removal that returned no answer, a pending peek, or
/// one whose answer the promises let go unchecked.
bool is_excused(const History& history, const Instants& instants, std::uint32_t operation);

}  // namespace hindsight
