// When a history's calls that may write were open.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

/// A weak size is exact unless a call that may write overlaps it.
class WriteTimes {
 public:
  explicit WriteTimes(const History& history) {
    for (const Operation& op : history.operations) {
      if (history.model->signature(op.kind).writes())
        writes_.emplace_back(op.call, op.pending ? latest_time : op.ret);
    }
    std::ranges::sort(writes_);
    for (std::size_t i = 1; i < writes_.size(); ++i)
      writes_[i].second = std::max(writes_[i].second, writes_[i - 1].second);
  }

  [[nodiscard]] bool overlap(const Operation& op) const {
    const auto later = std::ranges::upper_bound(writes_, std::pair(op.ret, latest_time));
    return later != writes_.begin() && std::prev(later)->second >= op.call;
  }

 private:
  std::vector<std::pair<Time, Time>> writes_;  // each call, and the latest return up to it
};

}  // namespace hindsight
