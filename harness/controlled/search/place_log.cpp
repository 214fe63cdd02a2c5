#include "harness/controlled/search/place_log.hpp"

#include <utility>

#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

/// A deep recursion has new places at each level. Further ones are passed over.
constexpr std::size_t most_places = 16'384;

}  // namespace

void PlaceLog::start_script(std::uint64_t seed) {
  reached_.clear();
  tags_ = Random(seed);
  ++script_;
}

PlaceLog::Slot& PlaceLog::slot_of(Place place) {
  std::size_t slot = hash_to_bits(place, slot_bits_);
  while (slots_[slot].place != place && slots_[slot].place != 0)
    slot = (slot + 1) & (slots_.size() - 1);
  return slots_[slot];
}

[[gnu::noinline]] void PlaceLog::add(Place place) {
  const Uncontrolled harness;
  slot_of(place) = {.place = place, .entry = static_cast<std::uint32_t>(entries_.size())};
  entries_.push_back({place});
  reached_.reserve(entries_.capacity());
  if (8 * entries_.size() <= slots_.size()) return;
  for (const Slot& slot :
       std::exchange(slots_, std::vector<Slot>(std::size_t{1} << ++slot_bits_))) {
    if (slot.place != 0) slot_of(slot.place) = slot;
  }
}

void PlaceLog::note_first_in_call(Place place) {
  Slot* slot = &slot_of(place);
  if (slot->place == 0) {
    if (entries_.size() == most_places) return;
    add(place);
    slot = &slot_of(place);
  }
  if (std::exchange(slot->last_call, tag_) == tag_) return;
  Entry& entry = entries_[slot->entry];
  entry.callers += tag_;
  ++entry.calls;
  if (entry.script == script_ && entry.least_call < tag_) return;
  if (entry.script != script_) reached_.push_back(slot->entry);
  entry.script = script_;
  entry.least_call = tag_;
  entry.sample = index_;
}

}  // namespace hindsight
