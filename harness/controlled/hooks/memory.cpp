// The malloc family, which new and delete reach too.
//
// What the C library and the loader allocate for themselves is pointed to from data that is not
// restored, so it must outlive the round. We tell such calls by their return address.
#include <malloc.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstring>

#include "harness/controlled/hooks/interpose.hpp"
#include "harness/controlled/process/libraries.hpp"
#include "harness/controlled/scheduler/hosts.hpp"

// The C library's own. They cannot be looked up, since looking up allocates.
extern "C" {
void* system_malloc(std::size_t size) asm("__libc_malloc");
void* system_calloc(std::size_t count, std::size_t size) asm("__libc_calloc");
void* system_realloc(void* block, std::size_t size) asm("__libc_realloc");
void* system_memalign(std::size_t alignment, std::size_t size) asm("__libc_memalign");
void system_free(void* block) asm("__libc_free");
}

namespace hindsight {
namespace {

constexpr std::size_t usual_alignment = alignof(std::max_align_t);

bool is_our_block(const void* block) {
  return Heap::owns(block) || task_spaces.holds(block);
}

void* allocate_block(std::size_t size, std::size_t alignment, bool zeroed, const void* caller) {
  if (own_code.loader.holds(caller)) {
    if (void* block = BlockHeader::place(loader_zone, size, size, alignment)) return block;
  } else if (controlled_task != nullptr && !own_code.c_library.holds(caller)) {
    void* block = runtime.allocate(*controlled_task, size, alignment, zeroed, caller);
    if (block == nullptr) errno = ENOMEM;
    return block;
  }
  if (zeroed) return system_calloc(1, size);
  return alignment <= usual_alignment ? system_malloc(size) : system_memalign(alignment, size);
}

void* leaving_for_system(void* block) {
  if (controlled_task != nullptr && block != nullptr && runtime.monitor.tracks_order())
    runtime.monitor.forget(range_of(block, malloc_usable_size(block)));
  return block;
}

void free_block(void* block, const void* caller) {
  if (!is_our_block(block)) return system_free(leaving_for_system(block));
  if (controlled_task != nullptr && Heap::owns(block))
    runtime.free(*controlled_task, block, caller);
}

void* resize_block(void* block, std::size_t size, const void* caller) {
  if (block == nullptr) return allocate_block(size, usual_alignment, false, caller);
  if (!is_our_block(block)) return system_realloc(leaving_for_system(block), size);
  void* moved = size == 0 ? nullptr : allocate_block(size, usual_alignment, false, caller);
  if (moved != nullptr)
    std::memcpy(moved, block, std::min<std::size_t>(size, BlockHeader::of(block).size));
  if (moved != nullptr || size == 0) free_block(block, caller);
  return moved;
}

std::size_t product_or_too_much(std::size_t count, std::size_t size) {
  std::size_t bytes = 0;
  return __builtin_mul_overflow(count, size, &bytes) ? ~std::size_t{0} : bytes;
}

char* copy_text(const char* text, std::size_t length, const void* caller) {
  if (controlled_task != nullptr)
    runtime.monitor.library_access(*controlled_task,
                                   event_at(EventKind::read, caller, text, length));
  auto* copy = static_cast<char*>(allocate_block(length + 1, usual_alignment, true, caller));
  return copy != nullptr ? static_cast<char*>(std::memcpy(copy, text, length)) : nullptr;
}

}  // namespace

HINDSIGHT_HOOK(void*, malloc, std::size_t size) {
  return allocate_block(size, usual_alignment, false, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void*, calloc, std::size_t count, std::size_t size) {
  return allocate_block(product_or_too_much(count, size), usual_alignment, true, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void*, realloc, void* block, std::size_t size) {
  return resize_block(block, size, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void*, reallocarray, void* block, std::size_t count, std::size_t size) {
  return resize_block(block, product_or_too_much(count, size), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void*, memalign, std::size_t alignment, std::size_t size) {
  return allocate_block(size, std::bit_ceil(alignment), false, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void*, aligned_alloc, std::size_t alignment, std::size_t size) {
  return allocate_block(size, std::bit_ceil(alignment), false, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void*, valloc, std::size_t size) {
  return allocate_block(size, page_size(), false, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, posix_memalign, void** result, std::size_t alignment, std::size_t size) {
  if (!std::has_single_bit(alignment) || alignment < sizeof(void*)) return EINVAL;
  void* block = allocate_block(size, alignment, false, HINDSIGHT_CALLER);
  if (block != nullptr) *result = block;
  return block != nullptr ? 0 : ENOMEM;
}

HINDSIGHT_HOOK(void, free, void* block) {
  free_block(block, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(std::size_t, malloc_usable_size, void* block) {
  return is_our_block(block) ? BlockHeader::of(block).size
                             : HINDSIGHT_REAL(malloc_usable_size)(block);
}

// These two allocate inside the C library, but for their caller.
HINDSIGHT_HOOK(char*, strdup, const char* text) {
  return copy_text(text, std::strlen(text), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(char*, strndup, const char* text, std::size_t most) {
  return copy_text(text, strnlen(text, most), HINDSIGHT_CALLER);
}

}  // namespace hindsight
