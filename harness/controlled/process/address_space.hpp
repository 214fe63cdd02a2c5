// Fixed addresses for all that a structure can take the address of, so that code which hashes or
// compares pointers does the same in every round and in every process.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "harness/common/protocol/events.hpp"

namespace hindsight {

inline constexpr std::size_t kibibyte = 1024;
inline constexpr std::size_t mebibyte = 1024 * kibibyte;
inline constexpr std::size_t gibibyte = 1024 * mebibyte;

struct Range {
  std::uintptr_t start = 0;
  std::size_t size = 0;

  [[nodiscard]] constexpr std::uintptr_t end() const { return start + size; }
  [[nodiscard]] constexpr Range part(std::size_t offset, std::size_t bytes) const {
    return {start + offset, bytes};
  }
  [[nodiscard]] bool holds(const volatile void* pointer) const {
    return reinterpret_cast<std::uintptr_t>(pointer) - start < size;
  }
  [[nodiscard]] constexpr bool covers(Range other) const {
    return other.start - start <= size && other.size <= end() - other.start;
  }
  /// Empty if they do not meet.
  [[nodiscard]] constexpr Range overlap_with(Range other) const {
    const std::uintptr_t first = std::max(start, other.start);
    return {first, std::max(first, std::min(end(), other.end())) - first};
  }
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  [[nodiscard]] char* data() const { return reinterpret_cast<char*>(start); }
};

inline Range range_of(const void* pointer, std::size_t size) {
  return {reinterpret_cast<std::uintptr_t>(pointer), size};
}

constexpr std::size_t round_up(std::size_t size, std::size_t power_of_two) {
  return (size + power_of_two - 1) & ~(power_of_two - 1);
}

// These are below 2^39, the smallest address space that AArch64 kernels offer.
inline constexpr Range round_heap{0x20'0000'0000, 4 * gibibyte};
inline constexpr Range persistent_heap{round_heap.end(), 8 * gibibyte};
inline constexpr Range heaps{round_heap.start, round_heap.size + persistent_heap.size};
inline constexpr std::size_t task_space = 12 * mebibyte;
inline constexpr Range task_spaces{heaps.end(), task_limit* task_space};
/// Left unmapped below each stack.
inline constexpr std::size_t stack_guard = 256 * kibibyte;
/// No two blocks share one.
inline constexpr std::size_t heap_granule = 16;
/// A byte for each granule of the heaps, and some for the gap after the last block.
inline constexpr Range heap_marks{task_spaces.end(), heaps.size / heap_granule + mebibyte};

/// For threads that need more stack than their task's space has.
inline constexpr Range large_stacks{heap_marks.end(), 128 * gibibyte};

/// The old contents of the pages that have changed since a checkpoint.
inline constexpr Range undo_pages{large_stacks.end(), gibibyte};

/// For the structure's anonymous mappings. An arena may reserve far more than it will ever use.
#if defined(__x86_64__)
inline constexpr Range mapped_pages{0x1000'0000'0000, gibibyte * 1024 * 32};
#else
inline constexpr Range mapped_pages{undo_pages.end(), 32 * gibibyte};
#endif
inline constexpr Range round_pages = mapped_pages.part(0, mapped_pages.size / 2);
inline constexpr Range persistent_pages{round_pages.end(), mapped_pages.size / 2};

/// The parts of one task's space. The gaps between them are unmapped.
struct TaskSpace {
  Range stack;
  Range host_stack;  ///< Of the real thread that lends its thread-local storage.
  Range signal_stack;
  Range loader_heap;  ///< For the dynamic loader, which allocates thread-local blocks.

  explicit constexpr TaskSpace(TaskId task)
      : stack{task_spaces.start + task * task_space + stack_guard, 8 * mebibyte},
        host_stack{stack.end() + 64 * kibibyte, 512 * kibibyte},
        signal_stack{host_stack.end() + 64 * kibibyte, 512 * kibibyte},
        loader_heap{signal_stack.end() + 64 * kibibyte, 2 * mebibyte} {}
};

std::size_t page_size();

/// Maps zeroed memory exactly there, or ends the worker as uncontrollable.
void claim(Range range);

/// As mprotect, for each page that `range` meets. False if the system refuses.
bool protect(Range range, int protection);

/// Of some anonymous memory, the pages that are in use, and so may not be zero.
std::vector<Range> touched_parts(Range pages);

/// Zeroes part of a claimed range, and undoes any change of protection.
void wipe_pages(Range range);

}  // namespace hindsight
