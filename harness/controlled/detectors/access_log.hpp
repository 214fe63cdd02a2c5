// For each word, the accesses that a later one might still race with.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "harness/controlled/memory_model/happens_before.hpp"
#include "harness/controlled/memory_model/word_map.hpp"

namespace hindsight {

struct LoggedAccess {
  const void* pc = nullptr;
  std::uint32_t reported_access = 0;  ///< The caller's own.
  Epoch epoch{};
  bool writes = false;
  bool atomic = false;
  std::uint8_t bytes = 0;
  std::uint32_t next = 0;
};

/// An access is dropped only for a later one that races with all that it would. So no race goes
/// unseen, however many threads share a word. Each `on_race(earlier)` may return.
class AccessLog {
 public:
  explicit AccessLog(const HappensBefore& happens_before) : happens_before_(happens_before) {}

  void clear() {
    words_.clear();
    entries_.resize(1);
    unused_ = 0;
  }

  template <class OnRace>
  void add(Range range, LoggedAccess access, const OnRace& on_race) {
    for_each_word(range, [&](std::uintptr_t word, std::uint8_t bytes) {
      access.bytes = bytes;
      std::uint32_t& first = words_[word];
      for (std::uint32_t* link = &first; *link != 0;) {
        LoggedAccess& earlier = entries_[*link];
        const bool ordered = happens_before_.has_seen(access.epoch, earlier.epoch);
        if (!ordered && conflict(earlier, access)) on_race(earlier);
        if (ordered && stands_for(access, earlier)) {
          *link = recycle(*link);
        } else {
          link = &earlier.next;
        }
      }
      access.next = first;
      first = store(access);
    });
  }

  /// Checks a write to all of `range` at `epoch`, and then forgets the range.
  template <class OnRace>
  void retire(Range range, Epoch epoch, const OnRace& on_race) {
    words_.drain(range, [&](std::uint32_t i) {
      for (; i != 0; i = recycle(i)) {
        if (!happens_before_.has_seen(epoch, entries_[i].epoch)) on_race(entries_[i]);
      }
    });
  }

 private:
  static bool conflict(const LoggedAccess& a, const LoggedAccess& b) {
    return (a.bytes & b.bytes) != 0 && (a.writes || b.writes) && !(a.atomic && b.atomic);
  }

  static bool stands_for(const LoggedAccess& later, const LoggedAccess& earlier) {
    return (earlier.bytes & ~later.bytes) == 0 && (later.writes || !earlier.writes) &&
           (earlier.atomic || !later.atomic);
  }

  /// Returns the entry that came after it.
  std::uint32_t recycle(std::uint32_t index) {
    return std::exchange(entries_[index].next, std::exchange(unused_, index));
  }

  std::uint32_t store(const LoggedAccess& access) {
    if (unused_ == 0) {
      entries_.push_back(access);
      return static_cast<std::uint32_t>(entries_.size() - 1);
    }
    const std::uint32_t index = std::exchange(unused_, entries_[unused_].next);
    entries_[index] = access;
    return index;
  }

  const HappensBefore& happens_before_;
  std::vector<LoggedAccess> entries_{1};  // the first is never used
  std::uint32_t unused_ = 0;
  WordMap words_;
};

}  // namespace hindsight
