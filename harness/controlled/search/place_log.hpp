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
    std::uint64_t last_call = 0;  ///< The tag of the last call that ran it.
    /// The sum of the tags of all those calls, so it is equal for places that the same calls ran.
    std::uint64_t callers = 0;
    std::uint64_t calls = 0;
    std::uint64_t least_call =
        0;                     ///< The least tag in this script, which picks one call at random.
    std::uint32_t sample = 0;  ///< The index of that call.
    std::uint32_t script = 0;  ///< The last that ran it.
    std::uint32_t number = 0;  ///< From 0, in order of discovery.
  };

  /// Call it uncontrolled.
  void start_script(std::uint64_t seed) {
    entries_.resize(std::size_t{1} << slot_bits);
    reached_.reserve(most_places);
    reached_.clear();
    tags_ = Random(seed);
    ++script_;
  }

  void start_call(std::uint32_t index) {
    index_ = index;
    ++calls_;
    tag_ = tags_.next();
  }

  /// True for nearly every place that this call has run already.
  [[gnu::always_inline, nodiscard]] bool has_noted(Place place) const {
    const Entry& entry = entries_[hash_to_bits(place, slot_bits)];
    return entry.place == place && entry.last_call == tag_;
  }
  /// It never allocates.
  [[gnu::always_inline]] void note(Place place) {
    if (!has_noted(place)) note_first_in_call(place);
  }

  [[nodiscard]] std::uint64_t calls() const { return calls_; }
  /// The places that this script has run.
  [[nodiscard]] std::span<const Entry* const> reached() const { return reached_; }

 private:
  static constexpr unsigned slot_bits = 15;
  static constexpr std::size_t most_places = std::size_t{1} << (slot_bits - 1);

  [[gnu::noinline]] void note_first_in_call(Place place) {
    std::size_t slot = hash_to_bits(place, slot_bits);
    while (entries_[slot].place != place && entries_[slot].place != 0)
      slot = (slot + 1) % (std::size_t{1} << slot_bits);
    Entry& entry = entries_[slot];
    if (entry.place == 0) {
      if (places_ == most_places) return;
      entry = {.place = place, .number = places_++};
    }
    if (entry.last_call == tag_) return;
    entry.last_call = tag_;
    entry.callers += tag_;
    ++entry.calls;
    if (entry.script == script_ && entry.least_call < tag_) return;
    if (entry.script != script_) reached_.push_back(&entry);
    entry.script = script_;
    entry.least_call = tag_;
    entry.sample = index_;
  }

  std::vector<Entry> entries_;  // a hash table, never more than half full
  std::vector<const Entry*> reached_;
  std::uint32_t places_ = 0;
  std::uint32_t script_ = 0;
  std::uint64_t calls_ = 0;
  Random tags_{0};
  // Of the current call.
  std::uint32_t index_ = 0;
  std::uint64_t tag_ = 0;
};

}  // namespace hindsight
