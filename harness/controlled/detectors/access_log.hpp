// For each word, the accesses that a later one might still race with.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "harness/controlled/memory_model/engine.hpp"
#include "harness/controlled/memory_model/word_map.hpp"

namespace hindsight {

/// An ordinary access races with any other. A volatile one is the atomic access of older C, so it
/// goes with assembly and the __sync built-ins, but races with an atomic operation of the language.
enum class AccessClass : std::uint8_t { ordinary, volatile_access, language_atomic, other };

inline AccessClass class_of(const Event& event) {
  if (event.is_ordinary()) return AccessClass::ordinary;
  if (event.origin == Origin::volatile_access) return AccessClass::volatile_access;
  return event.is_atomic() && event.origin == Origin::language ? AccessClass::language_atomic
                                                               : AccessClass::other;
}

inline bool may_race(AccessClass a, AccessClass b) {
  using enum AccessClass;
  return a == ordinary || b == ordinary || (a != b && a != other && b != other);
}

/// A compiler may load a whole register for its first byte, or a vector for its greater half.
inline Range surely_accessed(const Event& event) {
  if (event.origin != Origin::compiler || event.writes()) return {event.address, event.size};
  return {event.address, event.size <= word_size ? 1 : event.size / 2 + 1};
}

/// As much of an Event as a race depends on. There is one for each word that it touched.
struct LoggedAccess {
  Footprint footprint;
  std::uint64_t pc = 0;
  Epoch epoch{};
  std::uint32_t reported_access = 0;  ///< The caller's own.
  std::uint32_t next = 0;
  AccessClass access_class{};
};

/// An access is dropped only for a later one that races with all that it would. So no race goes
/// unseen, however many threads share a word. Each `on_race(earlier)` may return.
class AccessLog {
 public:
  explicit AccessLog(const Engine& engine) : engine_(engine) {}

  void clear() {
    words_.clear();
    entries_.resize(1);
    unused_ = 0;
  }

  template <class OnRace>
  void add(const Event& event, std::uint32_t reported_access, const OnRace& on_race) {
    // A use of a lock counts as a read, so it races only with the lock's birth and death.
    const bool writes = event.writes() && (event.is_ordinary() || event.is_atomic());
    LoggedAccess access{{}, event.pc, engine_.now(event.task), reported_access, 0, class_of(event)};
    const Range range = surely_accessed(event);
    for_each_word(range, [&](std::uintptr_t word, std::uint8_t /*bytes*/) {
      const Range part = range.overlap_with({word, word_size});
      access.footprint = {part.start, part.size, writes};
      std::uint32_t& first = words_[word];
      for (std::uint32_t* link = &first; *link != 0;) {
        LoggedAccess& earlier = entries_[*link];
        const bool ordered = engine_.happens_before(earlier.epoch, event.task);
        if (!ordered && may_race(earlier.access_class, access.access_class) &&
            conflict(earlier.footprint, access.footprint))
          on_race(earlier);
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

  /// Checks a write to all of `range` by `task`, and then forgets the range.
  template <class OnRace>
  void retire(Range range, TaskId task, const OnRace& on_race) {
    words_.drain(range, [&](std::uint32_t i) {
      for (; i != 0; i = recycle(i)) {
        if (!engine_.happens_before(entries_[i].epoch, task)) on_race(entries_[i]);
      }
    });
  }

 private:
  static bool stands_for(const LoggedAccess& later, const LoggedAccess& earlier) {
    const auto [address, size, writes] = earlier.footprint;
    return Range{later.footprint.address, later.footprint.size}.covers({address, size}) &&
           (later.footprint.writes || !writes) &&
           (later.access_class == AccessClass::ordinary ||
            later.access_class == earlier.access_class ||
            earlier.access_class == AccessClass::other);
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

  const Engine& engine_;
  std::vector<LoggedAccess> entries_{1};  // the first is never used
  std::uint32_t unused_ = 0;
  WordMap words_;
};

}  // namespace hindsight
