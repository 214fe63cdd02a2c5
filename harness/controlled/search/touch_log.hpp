// What the threads of a round touched, in the order in which they did. Unlike the round's events,
// it has every ordinary access and every free, and it is kept only for rounds that are analysed.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "harness/controlled/scheduler/task.hpp"
#include "harness/controlled/search/place.hpp"

namespace hindsight {

struct Touch {
  std::uint64_t address = 0;
  Place place = 0;
  std::uint32_t size = 0;
  std::uint32_t visit = 0;  ///< Its task's last before the access: see Choice::visits.
  std::uint32_t call = 0;   ///< How many calls had begun.
  /// A bit for each lock that its task held, by a hash, and likewise for those that it held alone.
  std::uint32_t locks = 0;
  std::uint32_t sole_locks = 0;
  TaskId task = 0;
  bool writes = false;
  bool is_ordinary = false;

  [[nodiscard]] Footprint footprint() const { return {address, size, writes}; }
};

class TouchLog {
 public:
  /// Call it uncontrolled. A pause before an unlock matters only to a rival that tries the lock, or
  /// that gets something done before it waits, so most logs leave unlocks out.
  void clear(bool keeps_unlocks) {
    keeps_unlocks_ = keeps_unlocks;
    touches_.reserve(capacity);
    touches_.clear();
    ++epoch_;
    calls_ = 0;
  }

  void note_call() {
    ++calls_;
    ++epoch_;
  }

  /// It never allocates.
  void add(const Task& task, const Event& event, Place place, std::uint64_t visit) {
    if (event.size == 0 || event.is_local || touches_.size() == capacity || is_thinned(place))
      return;
    if (event.kind == EventKind::unlock && !keeps_unlocks_) return;
    Touch& touch = touches_.emplace_back(
        Touch{.address = event.address,
              .place = place,
              .size = static_cast<std::uint32_t>(std::min<std::uint64_t>(event.size, ~0U)),
              .visit = static_cast<std::uint32_t>(visit),
              .call = calls_,
              .task = task.id,
              .writes = event.writes(),
              .is_ordinary = event.is_ordinary()});
    for (const HeldLock& held : task.held) {
      const std::uint32_t bit = 1U << hash_to_bits(stable_part(address_of(held.lock)), 5);
      touch.locks |= bit;
      touch.sole_locks |= held.is_shared ? 0 : bit;
    }
  }

  [[nodiscard]] std::span<const Touch> touches() const { return touches_; }

 private:
  static constexpr std::size_t capacity = std::size_t{1} << 19U;
  /// A call's touches at one place are all kept up to this many, and then ever fewer. So a resize
  /// of any size leaves room for the few touches that end it.
  static constexpr std::uint32_t unthinned = 512;
  static constexpr unsigned count_bits = 10;

  struct Count {
    std::uint32_t epoch = 0;
    std::uint32_t touches = 0;
  };

  bool is_thinned(Place place) {
    Count& count = counts_[hash_to_bits(place, count_bits)];
    count = {epoch_, count.epoch == epoch_ ? count.touches + 1 : 0};
    return count.touches >= unthinned &&
           (count.touches & (std::bit_floor(2 * count.touches / unthinned) - 1)) != 0;
  }

  std::vector<Touch> touches_;
  std::array<Count, 1U << count_bits> counts_;
  std::uint32_t epoch_ = 0;
  std::uint32_t calls_ = 0;
  bool keeps_unlocks_ = false;
};

}  // namespace hindsight
