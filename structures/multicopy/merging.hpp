// Scans of structures that keep several copies of a key.
#pragma once

#include <algorithm>
#include <map>

#include "common/scans.hpp"
#include "multicopy/copies.hpp"

namespace hindsight::structures {

/// The newest copy of each key, if copies are added from the newest to the oldest.
class MergedCopies {
 public:
  void add_log(const Copies& log, const Keys& keys) {
    std::for_each(log.rbegin(), log.rend(), [&](const Copy& copy) {
      if (keys.contains(copy.key)) newest_.emplace(copy.key, copy.value);
    });
  }

  void add_sorted(const Copies& copies, const Keys& keys) {
    for (auto copy = place_of(copies, keys.low); copy != copies.end() && copy->key <= keys.high;
         ++copy)
      newest_.emplace(copy->key, copy->value);
  }

  void offer_to(Collection& collection) const {
    for (const auto& [key, value] : newest_) {
      if (value) collection.offer(key, *value);
    }
  }

 private:
  std::map<Key, std::optional<Value>> newest_;
};

/// `merge(keys)` gives the MergedCopies of a window. Where only the first entries are wanted, the
/// windows start narrow, since merging costs as much as the window holds.
template <class Merge>
void collect_by_windows(Collection& collection, const Merge& merge) {
  constexpr Key widest = Key{1} << 32U;
  for (Key width = 16; !collection.is_done(); width *= 64) {
    Keys window = collection.rest();
    if (!collection.wants_all() && width < widest && window.low < highest_key - width)
      window.high = std::min(window.high, window.low + width);
    merge(window).offer_to(collection);
    collection.pass(window.high);
  }
}

}  // namespace hindsight::structures
