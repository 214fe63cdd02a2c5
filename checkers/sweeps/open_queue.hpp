// The writes that a sweep may place early.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>

#include "checkers/base/huge_pages.hpp"
#include "checkers/base/time_sorter.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// Hands out writes that have been called, earliest deadline first. A write is known by its rank
/// in order of deadline.
class OpenQueue {
 public:
  void clear() {
    waiting_.clear();
    open_.clear();
    called_ = 0;
  }

  /// Add them all before the first `take`.
  void add(Time call, std::uint32_t rank) { waiting_.push_back({call, rank}); }

  /// Removes the first write called by `now` that `is_placed` denies. `now` must not go back.
  template <class IsPlaced>
  std::optional<std::uint32_t> take(Time now, const IsPlaced& is_placed) {
    if (called_ == 0) sorter_.sort<&Waiting::call>(waiting_);
    for (; called_ < waiting_.size() && waiting_[called_].call <= now; ++called_) {
      if (is_placed(waiting_[called_].rank)) continue;
      open_.push_back(waiting_[called_].rank);
      std::push_heap(open_.begin(), open_.end(), std::greater{});
    }
    while (!open_.empty()) {
      std::pop_heap(open_.begin(), open_.end(), std::greater{});
      const std::uint32_t rank = open_.back();
      open_.pop_back();
      if (!is_placed(rank)) return rank;
    }
    return std::nullopt;
  }

 private:
  struct Waiting {
    Time call;
    std::uint32_t rank;
  };

  ScratchVector<Waiting> waiting_;
  std::size_t called_ = 0;
  ScratchVector<std::uint32_t> open_;  // a heap
  TimeSorter<Waiting> sorter_;
};

}  // namespace hindsight
