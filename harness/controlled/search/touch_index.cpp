#include "harness/controlled/search/touch_index.hpp"

#include <algorithm>
#include <bit>

#include "harness/controlled/search/parts.hpp"

namespace hindsight {
namespace {

constexpr std::uint64_t word_bytes = sizeof(void*);
/// Each lookup goes through all the larger touches, so only the latest few are kept.
constexpr std::uint32_t largest_by_words = 1024;
constexpr std::size_t most_blocks = 16;

std::uint64_t key_of(std::uint64_t word, TaskId task) {
  return word * task_limit + task + 1;
}

}  // namespace

void TouchIndex::Summary::add(const Touch& touch, std::uint32_t position) {
  places |= std::uint64_t{1} << hash_to_bits(touch.place, 6);
  last = position;
  locks &= touch.locks;
  sole_locks &= touch.sole_locks;
}

std::uint64_t TouchIndex::Summary::places_meeting(const Touch& touch, std::uint32_t from) const {
  const bool is_excluded = ((locks & touch.sole_locks) | (sole_locks & touch.locks)) != 0;
  return last >= from && !is_excluded ? places : 0;
}

void TouchIndex::reset(std::size_t touches) {
  slot_bits_ = static_cast<unsigned>(std::bit_width(touches | 1U)) + 1;
  slots_.assign(std::size_t{1} << slot_bits_, 0);
  words_.clear();
  blocks_.clear();
}

std::size_t TouchIndex::slot_of(std::uint64_t key) const {
  std::size_t slot = hash_to_bits(key, slot_bits_);
  while (slots_[slot] != 0 && words_[slots_[slot] - 1].key != key)
    slot = (slot + 1) & (slots_.size() - 1);
  return slot;
}

TouchIndex::Word& TouchIndex::word_for(std::uint64_t key) {
  if (2 * words_.size() >= slots_.size()) {
    slots_.assign(std::size_t{1} << ++slot_bits_, 0);
    for (std::uint32_t index = 0; index < words_.size(); ++index)
      slots_[slot_of(words_[index].key)] = index + 1;
  }
  std::uint32_t& index = slots_[slot_of(key)];
  if (index == 0) {
    words_.push_back({key});
    index = static_cast<std::uint32_t>(words_.size());
  }
  return words_[index - 1];
}

void TouchIndex::add(const Touch& touch, std::uint32_t position) {
  if (touch.size > largest_by_words) {
    if (blocks_.size() == most_blocks) blocks_.erase(blocks_.begin());
    return blocks_.emplace_back(Block{touch}).summary.add(touch, position);
  }
  for (std::uint64_t at = touch.address / word_bytes; at * word_bytes < touch.address + touch.size;
       ++at) {
    Word& word = word_for(key_of(at, touch.task));
    (touch.writes ? word.writes : word.reads).add(touch, position);
  }
}

std::uint64_t TouchIndex::places_meeting(const Touch& touch, TaskId task,
                                         std::uint32_t from) const {
  std::uint64_t places = 0;
  for (const Block& block : blocks_) {
    if (block.touch.task == task && conflict(block.touch.footprint(), touch.footprint()))
      places |= block.summary.places_meeting(touch, from);
  }
  const std::uint64_t end = touch.address + std::min(touch.size, largest_by_words);
  for (std::uint64_t at = touch.address / word_bytes; at * word_bytes < end; ++at) {
    const std::uint32_t index = slots_[slot_of(key_of(at, task))];
    if (index == 0) continue;
    places |= words_[index - 1].writes.places_meeting(touch, from);
    if (touch.writes) places |= words_[index - 1].reads.places_meeting(touch, from);
  }
  return places;
}

}  // namespace hindsight
