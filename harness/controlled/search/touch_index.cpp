#include "harness/controlled/search/touch_index.hpp"

#include <algorithm>
#include <bit>

#include <utility>
#include "harness/controlled/memory_model/word_filter.hpp"

namespace hindsight {
namespace {

constexpr std::uint64_t line_size = 8 * word_size;
/// Each lookup goes through all the larger touches, so only the latest few are kept.
constexpr std::uint32_t largest_by_lines = 4096;
constexpr std::size_t most_blocks = 16;
constexpr unsigned fewest_slot_bits = 7;

/// Calls `visit` with the key of each line that the touch reaches, and the words that it does
/// there.
template <class Visit>
void for_each_line(const Touch& touch, Visit visit) {
  const std::uint64_t last = touch.address + std::min(touch.size, largest_by_lines) - 1;
  unsigned words = 0xFFU << (touch.address % line_size / word_size);
  std::uint64_t line = touch.address / line_size;
  for (; line < last / line_size; ++line)
    visit(line + 1, static_cast<std::uint8_t>(std::exchange(words, 0xFFU)));
  visit(line + 1, static_cast<std::uint8_t>(words & ((2U << (last % line_size / word_size)) - 1)));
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

void TouchIndex::reset(std::span<const Touch> touches, std::span<const Touch> more) {
  lines_.assign(std::size_t{1} << (slot_bits_ = fewest_slot_bits), {});
  line_count_ = 0;
  uses_.resize(1);
  blocks_.clear();
  for (const std::span<const Touch> some : {touches, more}) {
    for (const Touch& touch : some) {
      if (touch.writes)
        for_each_line(touch, [this](std::uint64_t key, std::uint8_t /*words*/) { make_line(key); });
    }
  }
}

std::size_t TouchIndex::slot_of(std::uint64_t key) const {
  std::size_t slot = hash_to_bits(key, slot_bits_);
  while (lines_[slot].key != 0 && lines_[slot].key != key) slot = (slot + 1) & (lines_.size() - 1);
  return slot;
}

void TouchIndex::make_line(std::uint64_t key) {
  if (std::exchange(lines_[slot_of(key)].key, key) == key || 4 * ++line_count_ < lines_.size())
    return;
  slot_bits_ += 2;
  for (const Line& line : std::exchange(lines_, std::vector<Line>(std::size_t{1} << slot_bits_))) {
    if (line.key != 0) lines_[slot_of(line.key)] = line;
  }
}

void TouchIndex::add(const Touch& touch, std::uint32_t position) {
  if (touch.size > largest_by_lines) {
    if (blocks_.size() == most_blocks) blocks_.erase(blocks_.begin());
    return blocks_.emplace_back(Block{touch}).summary.add(touch, position);
  }
  for_each_line(touch, [&](std::uint64_t key, std::uint8_t words) {
    Line& line = lines_[slot_of(key)];
    if (line.key == 0) return;
    std::uint32_t& first = touch.writes ? line.writes : line.reads;
    std::uint32_t use = first;
    while (use != 0 && (uses_[use].words != words || uses_[use].task != touch.task))
      use = uses_[use].next;
    if (use == 0) {
      use = static_cast<std::uint32_t>(uses_.size());
      uses_.push_back({.next = std::exchange(first, use), .task = touch.task, .words = words});
    }
    uses_[use].summary.add(touch, position);
  });
}

std::uint64_t TouchIndex::places_meeting(const Touch& touch, TaskId task,
                                         std::uint32_t from) const {
  std::uint64_t places = 0;
  for (const Block& block : blocks_) {
    if (block.touch.task == task && conflict(block.touch.footprint(), touch.footprint()))
      places |= block.summary.places_meeting(touch, from);
  }
  for_each_line(touch, [&](std::uint64_t key, std::uint8_t words) {
    const Line& line = lines_[slot_of(key)];
    for (const std::uint32_t first : {line.writes, touch.writes ? line.reads : 0}) {
      for (std::uint32_t use = first; use != 0; use = uses_[use].next) {
        if (uses_[use].task == task && (uses_[use].words & words) != 0)
          places |= uses_[use].summary.places_meeting(touch, from);
      }
    }
  });
  return places;
}

}  // namespace hindsight
