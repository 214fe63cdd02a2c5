// The structure's heap under a controlled scheduler. It starts every round the same.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// Hands out a range from its start, and never takes anything back.
struct Zone {
  Range range;
  std::size_t used = 0;

  /// `skip` bytes are left before the result. Null if there is no room.
  char* take(std::size_t size, std::size_t alignment, std::size_t skip = 0);
  [[nodiscard]] Range in_use() const { return range.part(0, used); }
};

/// Precedes each block. Links are kept here, so that a freed block's contents stay as they were.
struct alignas(heap_granule) BlockHeader {
  enum class State : std::uint32_t { live = 0xA110C8ED, freed = 0xF4EED0FF };

  std::uint64_t size;
  std::uint32_t next_free;  ///< As an offset in the round's heap, or 0.
  State state;

  static BlockHeader& of(void* block) { return static_cast<BlockHeader*>(block)[-1]; }
  static void* place(Zone& zone, std::size_t size, std::size_t capacity, std::size_t alignment);
};

/// What is allocated while the plug-in or a library loads lasts, and belongs in the snapshot. All
/// else vanishes at the end of its round.
class Heap {
 public:
  static bool owns(const void* block) { return heaps.holds(block); }
  /// From a block's start to the next block's header. Past the block's own size, it is a gap that
  /// catches an access just outside.
  static std::size_t room_for(std::size_t size);

  static void claim_memory();

  /// A heap that never reuses memory hides ABA bugs, and one that does hides use after free.
  void start_round(bool reuse);

  /// Goes back to `earlier`, a copy from this round, and zeroes what was handed out since.
  void rewind_to(const Heap& earlier);

  /// Returns the previous setting.
  bool set_persistent(bool persistent);
  [[nodiscard]] bool is_persistent() const { return is_persistent_; }
  /// The persistent memory that was handed out since the last call.
  std::array<Range, 2> take_new_persistent_memory();

  /// Null only for a size that no heap could give.
  void* allocate(std::size_t size, std::size_t alignment, bool zeroed);
  /// False if it was free already. A block that `is_held`, in that another thread may still have
  /// its address, is handed out before the others.
  [[nodiscard]] bool release(void* block, bool is_held = false);
  [[nodiscard]] bool reuses_blocks() const { return reuse_; }
  /// Where anonymous mappings come from now. What it has not handed out is zero.
  Zone& pages() { return is_persistent_ ? persistent_pages_ : pages_; }

  [[nodiscard]] std::array<Range, 2> round_memory() const {
    return {blocks_.in_use(), pages_.in_use()};
  }

 private:
  void* take_freed(std::size_t size, std::size_t alignment);

  Zone blocks_{round_heap};
  Zone pages_{round_pages};
  Zone persistent_blocks_{persistent_heap};
  Zone persistent_pages_{persistent_pages};
  bool is_persistent_ = true;
  bool reuse_ = false;
  bool any_freed_ = false;
  // The latest of each size class.
  std::array<std::uint32_t, 128> freed_{};
  std::array<std::uint32_t, 128> freed_while_held_{};
};

}  // namespace hindsight
