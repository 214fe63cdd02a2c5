// Which calls of the scripts have run each place. The hooks' return addresses are signal enough, so
// the plug-in needs no special build.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "harness/controlled/search/place.hpp"
#include "workloads/random.hpp"

namespace hindsight {

class PlaceLog {
 public:
  struct Entry {
    Place place = 0;
    /// The sum of the tags of the calls that ran it, so it is equal for places that the same ran.
    std::uint64_t callers = 0;
    std::uint64_t calls = 0;
    /// The least of their tags in this script, which picks one call at random.
    std::uint64_t least_call = 0;
    std::uint32_t sample = 0;  ///< The index of that call.
    std::uint32_t script = 0;  ///< The last that ran it.
  };

  /// Call it uncontrolled.
  void start_script(std::uint64_t seed);
  void start_call(std::uint32_t index) {
    index_ = index;
    ++calls_;
    tag_ = tags_.next();
  }

  /// True for nearly every place that this call has run already.
  [[gnu::always_inline, nodiscard]] bool has_noted(Place place) const {
    const Slot& slot = slots_[hash_to_bits(place, slot_bits_)];
    return slot.place == place && slot.last_call == tag_;
  }
  [[gnu::always_inline]] void note(Place place) {
    if (!has_noted(place)) note_first_in_call(place);
  }

  [[nodiscard]] std::uint64_t calls() const { return calls_; }
  /// In order of discovery.
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
  /// The indexes of those that this script has run.
  [[nodiscard]] std::span<const std::uint32_t> reached() const { return reached_; }

 private:
  struct Slot {
    Place place = 0;
    std::uint64_t last_call = 0;  // the tag of the last call that ran it
    std::uint32_t entry = 0;
  };

  Slot& slot_of(Place place);
  void note_first_in_call(Place place);
  void add(Place place);

  unsigned slot_bits_ = 10;
  /// A hash table, at most an eighth full, since a place that is not in its first slot is slow.
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << slot_bits_);
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> reached_;
  std::uint32_t script_ = 0;
  std::uint64_t calls_ = 0;
  Random tags_{0};
  // Of the current call.
  std::uint32_t index_ = 0;
  std::uint64_t tag_ = 0;
};

}  // namespace hindsight
