#include "harness/controlled/process/heap.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "harness/common/protocol/observations.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

constexpr std::size_t largest_exact_class = 1024;
constexpr std::size_t widest_gap = 256;
constexpr std::size_t largest_junk_fill = 4096;
/// Past this, a round reuses memory whatever its config, so that a long one does not run out.
constexpr std::size_t most_without_reuse = 64 * mebibyte;

std::size_t capacity_for(std::size_t size) {
  return size <= largest_exact_class ? round_up(std::max<std::size_t>(size, 1), heap_granule)
                                     : std::bit_ceil(size);
}

std::size_t size_class(std::size_t size) {
  const std::size_t capacity = capacity_for(size);
  if (capacity <= largest_exact_class) return capacity / heap_granule;
  return largest_exact_class / heap_granule + static_cast<std::size_t>(std::countr_zero(capacity));
}

Range take_used_part(Zone& zone) {
  const Range used = zone.in_use();
  const std::size_t gone = round_up(zone.used, page_size());
  zone = {zone.range.part(gone, zone.range.size - gone)};
  return used;
}

}  // namespace

char* Zone::take(std::size_t size, std::size_t alignment, std::size_t skip) {
  if (size > range.size || alignment > range.size) return nullptr;
  const std::size_t offset = round_up(range.start + used + skip, alignment) - range.start;
  if (offset + size > range.size) return nullptr;
  used = offset + size;
  return range.data() + offset;
}

void* BlockHeader::place(Zone& zone, std::size_t size, std::size_t capacity,
                         std::size_t alignment) {
  void* block = zone.take(capacity, std::max(alignment, heap_granule), sizeof(BlockHeader));
  if (block != nullptr) of(block) = {size, 0, State::live};
  return block;
}

std::size_t Heap::room_for(std::size_t size) {
  // With the header, that is about one more element of an array of four or more.
  const std::size_t capacity = capacity_for(size);
  return capacity + std::min((capacity - 1) / 4 / heap_granule * heap_granule, widest_gap);
}

void Heap::claim_memory() {
  claim(heaps);
  claim(mapped_pages);
}

void Heap::start_round(bool reuse) {
  if (blocks_.used <= mebibyte) {
    std::memset(blocks_.range.data(), 0, blocks_.used);
  } else {
    wipe_pages(blocks_.in_use());
  }
  wipe_pages(pages_.in_use());
  blocks_.used = pages_.used = 0;
  if (std::exchange(any_freed_, false)) freed_ = freed_while_held_ = {};
  reuse_ = reuse;
}

void Heap::rewind_to(const Heap& earlier) {
  const std::size_t kept = earlier.blocks_.used;
  const bool is_small = blocks_.used - kept <= mebibyte;
  const std::size_t filled = is_small ? blocks_.used : round_up(kept, page_size());
  std::memset(blocks_.range.data() + kept, 0, filled - kept);
  wipe_pages(blocks_.range.part(filled, blocks_.used - filled));
  wipe_pages(pages_.range.part(earlier.pages_.used, pages_.used - earlier.pages_.used));
  *this = earlier;
}

bool Heap::set_persistent(bool persistent) {
  return std::exchange(is_persistent_, persistent);
}

std::array<Range, 2> Heap::take_new_persistent_memory() {
  return {take_used_part(persistent_blocks_), take_used_part(persistent_pages_)};
}

void* Heap::take_freed(std::size_t size, std::size_t alignment) {
  const std::size_t kind = size_class(size);
  std::uint32_t& latest = freed_while_held_[kind] != 0 ? freed_while_held_[kind] : freed_[kind];
  if (latest == 0 || latest % alignment != 0) return nullptr;
  void* block = round_heap.data() + latest;
  latest = BlockHeader::of(block).next_free;
  BlockHeader::of(block) = {size, 0, BlockHeader::State::live};
  return block;
}

void* Heap::allocate(std::size_t size, std::size_t alignment, bool zeroed) {
  if (size > 1024 * gibibyte) return nullptr;
  void* block = is_persistent_ ? nullptr : take_freed(size, alignment);
  if (block != nullptr) return zeroed ? std::memset(block, 0, size) : block;

  block = BlockHeader::place(is_persistent_ ? persistent_blocks_ : blocks_, size, room_for(size),
                             alignment);
  if (block == nullptr)
    end_worker(Ending::uncontrollable, "it allocates more than 4 GiB in a round");
  // Fresh memory is zero, and a forgotten initialiser should not get away with that.
  return !zeroed && size <= largest_junk_fill ? std::memset(block, heap_junk, size) : block;
}

bool Heap::release(void* block, bool is_held) {
  BlockHeader& header = BlockHeader::of(block);
  if (header.state == BlockHeader::State::freed) return false;
  if (header.state != BlockHeader::State::live) {
    end_worker(Ending::signalled, "freed a pointer that is not a block's, or wrote before a block");
  }
  header.state = BlockHeader::State::freed;
  if (!round_heap.holds(block) || !(reuse_ || blocks_.used > most_without_reuse)) return true;
  const auto offset = static_cast<std::uint32_t>(static_cast<char*>(block) - round_heap.data());
  header.next_free =
      std::exchange((is_held ? freed_while_held_ : freed_).at(size_class(header.size)), offset);
  any_freed_ = true;
  return true;
}

}  // namespace hindsight
