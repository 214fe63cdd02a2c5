// Allocators that put large lists on huge pages. With small pages, page faults and TLB misses are
// much of the cost of checking a long history.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace hindsight {

inline constexpr std::size_t huge_page = std::size_t{2} << 20U;

/// Asks for huge pages behind a large block that has not been touched yet. It is only advice.
inline void prefer_huge_pages(void* block, std::size_t bytes) {
  if (std::align(huge_page, huge_page, block, bytes) != nullptr) {
    madvise(block, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
}

/// Gives a large block whole huge pages.
template <class T>
struct HugePageAllocator : std::allocator<T> {
  T* allocate(std::size_t count) {
    if (is_small(count)) return std::allocator<T>::allocate(count);
    const std::size_t bytes = (count * sizeof(T) + huge_page - 1) / huge_page * huge_page;
    void* block = ::operator new (bytes, std::align_val_t{huge_page});
    prefer_huge_pages(block, bytes);
    return static_cast<T*>(block);
  }

  void deallocate(T* block, std::size_t count) {
    if (is_small(count)) return std::allocator<T>::deallocate(block, count);
    ::operator delete (block, std::align_val_t{huge_page});
  }

 private:
  static bool is_small(std::size_t count) { return count < huge_page / 2 / sizeof(T); }
};

/// For a checker's work on one key, which may have millions of operations.
template <class T>
using ScratchVector = std::vector<T, HugePageAllocator<T>>;

/// Empties `list`, with room for `most` items. Growing by steps would touch twice the pages.
template <class T>
void clear_with_room(ScratchVector<T>& list, std::size_t most) {
  list.clear();
  if (most > list.capacity()) list.reserve(most + most / 4);
}

template <class T>
struct UnfilledAllocator : HugePageAllocator<T> {
  void construct(T* item) { ::new (item) T; }
};

/// `resize` leaves its new items unset, so that no one core has to touch all their pages first.
template <class T>
using UnfilledVector = std::vector<T, UnfilledAllocator<T>>;

}  // namespace hindsight
