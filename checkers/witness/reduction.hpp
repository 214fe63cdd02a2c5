// The two searches that make a failing history small. Neither knows what a history is.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "checkers/history/limits.hpp"

namespace hindsight {

struct FailingPrefix {
  std::size_t length;
  bool is_shortest;  ///< Not so if some verdict on the way was `unknown`.
};

/// `judge(n)` gives the verdict on the first n of `length` items. It is a pass for none and a
/// violation for all, and changes once. The search starts at `guess` and takes growing strides.
template <class Judge>
FailingPrefix shortest_failing_prefix(std::size_t length, std::size_t guess, const Judge& judge) {
  std::size_t passes = 0;
  std::size_t fails = length;
  std::size_t probe = guess;
  for (std::size_t stride = 1; fails - passes > 1; stride = std::min(2 * stride, length)) {
    probe = std::clamp(probe, passes + 1, fails - 1);
    const Verdict verdict = judge(probe);
    if (verdict == Verdict::unknown) return {fails, false};
    (verdict == Verdict::violation ? fails : passes) = probe;
    const std::size_t jump = std::min(stride, (fails - passes) / 2);
    probe = verdict == Verdict::violation ? fails - jump : passes + jump;
  }
  return {fails, true};
}

/// Drops runs of the items that `may_drop` accepts, long runs first, while `still_fails` holds for
/// what is left. It stops early once `is_out_of_time`.
template <class Item, class MayDrop, class StillFails, class IsOutOfTime>
void drop_needless(std::vector<Item>& items, const MayDrop& may_drop, const StillFails& still_fails,
                   const IsOutOfTime& is_out_of_time) {
  auto run = static_cast<std::size_t>(std::count_if(items.begin(), items.end(), may_drop));
  for (std::vector<Item> rest; run > 0; run = run == 1 ? 0 : (run + 1) / 2) {
    for (std::size_t spared = 0; !is_out_of_time();) {
      rest.clear();
      std::size_t seen = 0;
      for (const Item& item : items) {
        const bool dropped = may_drop(item) && ++seen > spared && seen <= spared + run;
        if (!dropped) rest.push_back(item);
      }
      if (rest.size() == items.size()) break;
      if (still_fails(rest)) {
        items.swap(rest);
      } else {
        spared += run;
      }
    }
  }
}

}  // namespace hindsight
