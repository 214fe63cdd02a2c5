// A hash set with linear probing. Writers share one lock, and a search normally takes none. An
// erased key stays as a tombstone, which only the same key can revive. Once a quarter of the slots
// are tombstones, they are purged in place, under a sequence lock that the searches check.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <string>
#include <vector>

#include "common/arena.hpp"
#include "common/invariants.hpp"
#include "full_size/hash.hpp"
#include "full_size/sizes.hpp"

namespace hindsight::structures {

/// Some slot is always empty, so every probe ends.
struct ProbedSlots {
  enum class State : std::uint8_t { empty, live, tombstone };

  struct Slot {
    std::atomic<State> state{State::empty};
    std::atomic<Key> key{0};  ///< Changes only while the slot is empty.
  };

  struct Probe {
    Slot& slot;
    State state;  ///< As the probe saw it.
  };

  std::vector<Slot> slots;
  std::atomic<std::uint64_t> sequence{0};  ///< Odd while a probe may miss a live key.

  /// Finds the key's slot, or else the empty one that it would take.
  Probe probe(Key key) {
    for (std::size_t at = home_of(key, slots.size());; at = (at + 1) % slots.size()) {
      const State state = slots[at].state;
      if (state == State::empty || slots[at].key == key) return {slots[at], state};
    }
  }

  /// The key has no slot yet.
  void place(Key key) {
    Slot& slot = probe(key).slot;
    slot.key = key;
    slot.state = State::live;
  }

  void clear_tombstones() {
    for (Slot& slot : slots) {
      if (slot.state == State::tombstone) slot.state = State::empty;
    }
  }

  /// Places anew each key that is not in its home slot, and so closes any gap on its way there.
  void reseat_displaced() {
    std::vector<Key> displaced;
    for (Slot& slot : slots) {
      if (slot.state != State::live || &slot == &slots[home_of(slot.key, slots.size())]) continue;
      displaced.push_back(slot.key);
      slot.state = State::empty;
    }
    for (const Key key : displaced) place(key);
  }
};

struct PurgesUnderSequenceLock {
  static void purge(ProbedSlots& table) {
    ++table.sequence;
    table.clear_tombstones();
    table.reseat_displaced();
    ++table.sequence;
  }
};

template <class Purges = PurgesUnderSequenceLock>
class OpenHash {
 public:
  explicit OpenHash(const Config& config)
      : grows_(config.counter("grows")),
        purges_(config.counter("purges")),
        locked_searches_(config.counter("locked searches")),
        table_(&make_table(read_size(config, 1024, 8))) {}

  bool contains(Key key) {
    ProbedSlots& table = *table_;
    const std::uint64_t sequence = table.sequence;
    if (sequence % 2 == 0) {
      const bool present = table.probe(key).state == State::live;
      if (table.sequence == sequence) return present;
    }
    locked_searches_.add();
    const std::lock_guard lock(writing_);
    return table_.load()->probe(key).state == State::live;
  }

  bool insert(Key key) {
    const std::lock_guard lock(writing_);
    ProbedSlots& table = *table_;
    const ProbedSlots::Probe found = table.probe(key);
    if (found.state == State::live) return false;
    if (found.state == State::tombstone) --tombstones_;
    if (found.state == State::empty) found.slot.key = key;
    found.slot.state = State::live;
    ++live_;
    if (4 * (live_ + tombstones_) > 3 * table.slots.size()) grow(table);
    return true;
  }

  bool erase(Key key) {
    const std::lock_guard lock(writing_);
    ProbedSlots& table = *table_;
    const ProbedSlots::Probe found = table.probe(key);
    if (found.state != State::live) return false;
    found.slot.state = State::tombstone;
    --live_;
    if (4 * ++tombstones_ >= table.slots.size()) {
      Purges::purge(table);
      tombstones_ = 0;
      purges_.add();
    }
    return true;
  }

  [[nodiscard]] std::string validate() const {
    ProbedSlots& table = *table_;
    std::size_t live = 0;
    std::size_t tombstones = 0;
    for (const Slot& slot : table.slots) {
      const State state = slot.state;
      if (state != State::empty) ++(state == State::live ? live : tombstones);
    }
    if (live != live_ || tombstones != tombstones_) return "the table's counts of slots are wrong";
    return first_problem([&] {
      for (const Slot& slot : table.slots) {
        if (slot.state == State::empty) continue;
        require(&table.probe(slot.key).slot == &slot, "a probe stops short of a key", slot.key);
      }
    });
  }

 private:
  using Slot = ProbedSlots::Slot;
  using State = ProbedSlots::State;

  ProbedSlots& make_table(std::size_t slots) { return tables_.make(std::vector<Slot>(slots)); }

  /// The old table never changes again, so a search that is still in it gets an answer that was
  /// true during its call.
  void grow(const ProbedSlots& old) {
    ProbedSlots& larger = make_table(2 * old.slots.size());
    for (const Slot& slot : old.slots) {
      if (slot.state == State::live) larger.place(slot.key);
    }
    table_ = &larger;
    tombstones_ = 0;
    grows_.add();
  }

  Counter grows_;
  Counter purges_;
  Counter locked_searches_;
  Arena<ProbedSlots> tables_;
  std::atomic<ProbedSlots*> table_;
  std::mutex writing_;  ///< Also guards the counts below.
  std::size_t live_ = 0;
  std::size_t tombstones_ = 0;
};

}  // namespace hindsight::structures
