// Anonymous mappings, and the protection of pages.
#include <sys/mman.h>

#include <cerrno>
#include <cstring>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

// An allocator of the structure's own has its state restored, so its pages must be restored too.
HINDSIGHT_HOOK(void*, mmap, void* address, std::size_t size, int protection, int flags, int file,
               off_t offset) {
  const int kind =
      flags & (MAP_ANONYMOUS | MAP_TYPE | MAP_FIXED | MAP_FIXED_NOREPLACE | MAP_HUGETLB);
  const bool readable = protection == (PROT_READ | PROT_WRITE);
  // The snapshot has to read what lasts.
  if (controlled_task != nullptr && kind == (MAP_ANONYMOUS | MAP_PRIVATE) && size > 0 &&
      (readable || !runtime.heap.is_persistent())) {
    void* pages = runtime.heap.allocate_pages(size);
    if (pages == nullptr) runtime.report_unsupported("maps more than 16 GiB");
    if (!readable) mprotect(pages, size, protection);
    return pages;
  }
  if (controlled_task != nullptr && (flags & MAP_FIXED) != 0) runtime.before_mapping_change();
  void* pages = HINDSIGHT_REAL(mmap)(address, size, protection, flags, file, offset);
  if (controlled_task != nullptr && pages != MAP_FAILED && (flags & MAP_FIXED) != 0) {
    // A file may be shorter than its mapping, and reading past its end would fault.
    const bool is_file = (flags & MAP_ANONYMOUS) == 0 && Heap::owns_pages(pages);
    runtime.note_protection(range_of(pages, size), is_file ? PROT_NONE : protection);
  }
  return pages;
}

HINDSIGHT_HOOK(void*, mmap64, void* address, std::size_t size, int protection, int flags, int file,
               off_t offset) {
  return hook_mmap(address, size, protection, flags, file, offset);
}

HINDSIGHT_HOOK(int, mprotect, void* pages, std::size_t size, int protection) {
  if (controlled_task == nullptr) return HINDSIGHT_REAL(mprotect)(pages, size, protection);
  runtime.before_mapping_change();
  const int result = HINDSIGHT_REAL(mprotect)(pages, size, protection);
  if (result == 0) runtime.note_protection(range_of(pages, size), protection);
  return result;
}

// It can zero pages without writing to them.
HINDSIGHT_HOOK(int, madvise, void* pages, std::size_t size, int advice) {
  if (controlled_task != nullptr && (advice == MADV_DONTNEED || advice == MADV_FREE))
    runtime.before_mapping_change();
  return HINDSIGHT_REAL(madvise)(pages, size, advice);
}

HINDSIGHT_HOOK(int, munmap, void* pages, std::size_t size) {
  if (Heap::owns_pages(pages)) return 0;
  if (controlled_task != nullptr) runtime.before_mapping_change();
  return HINDSIGHT_REAL(munmap)(pages, size);
}

HINDSIGHT_HOOK(void*, mremap, void* pages, std::size_t size, std::size_t new_size, int flags,
               void* target) {
  if (!Heap::owns_pages(pages)) return HINDSIGHT_REAL(mremap)(pages, size, new_size, flags, target);
  if (new_size <= size && (flags & MREMAP_FIXED) == 0) return pages;
  void* moved = flags == MREMAP_MAYMOVE ? runtime.heap.allocate_pages(new_size) : nullptr;
  if (moved != nullptr) return std::memcpy(moved, pages, size);
  errno = ENOMEM;
  return MAP_FAILED;
}

}  // namespace hindsight
