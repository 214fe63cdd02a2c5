// Sorts by time, quickly for the orders in which histories come.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "checkers/base/huge_pages.hpp"

namespace hindsight {

/// A stable merge sort whose runs absorb items that are a little out of place. So it is linear for
/// a history that is nearly in order, and O(n log threads) for one listed thread by thread.
/// Reusable: unlike std::stable_sort, it allocates nothing once warm.
template <class Item>
class TimeSorter {
 public:
  template <auto time>
  void sort(std::span<Item> items) {
    find_runs<time>(items);
    if (run_starts_.empty()) return;
    if (spare_.size() < items.size()) spare_.resize(items.size());
    Item* from = items.data();
    Item* to = spare_.data();
    for (; !run_starts_.empty(); std::swap(from, to)) merge_pairs<time>({from, items.size()}, to);
    if (from != items.data()) std::copy_n(from, items.size(), items.data());
  }

 private:
  static constexpr std::size_t reach = 32;

  template <auto time>
  void find_runs(std::span<Item> items) {
    std::size_t start = 0;
    for (std::size_t i = 1; i < items.size(); ++i) {
      if (items[i - 1].*time <= items[i].*time) continue;
      const Item item = items[i];
      if (i - start > reach && item.*time < items[i - reach].*time) {
        run_starts_.push_back(start = i);
        continue;
      }
      std::size_t at = i;
      for (; at > start && item.*time < items[at - 1].*time; --at) items[at] = items[at - 1];
      items[at] = item;
    }
  }

  template <auto time>
  void merge_pairs(std::span<const Item> items, Item* to) {
    const auto earlier = [](const Item& a, const Item& b) { return a.*time < b.*time; };
    const auto start_of = [&](std::size_t run) {
      if (run == 0) return std::size_t{0};
      return run > run_starts_.size() ? items.size() : run_starts_[run - 1];
    };
    const Item* from = items.data();
    for (std::size_t run = 0; run <= run_starts_.size(); run += 2) {
      std::merge(from + start_of(run), from + start_of(run + 1), from + start_of(run + 1),
                 from + start_of(run + 2), to + start_of(run), earlier);
    }
    const std::size_t left = run_starts_.size() / 2;
    for (std::size_t i = 0; i < left; ++i) run_starts_[i] = run_starts_[2 * i + 1];
    run_starts_.resize(left);
  }

  std::vector<std::size_t> run_starts_;  // of all runs but the first
  ScratchVector<Item> spare_;
};

}  // namespace hindsight
