// Ordinary and volatile reads and writes. The compiler calls these just before it does each.
#include <cstring>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

constexpr std::uint32_t rarity_of_pauses = 16;

[[gnu::always_inline]] inline void plain_access(const void* address, std::size_t size,
                                                EventKind kind, const void* pc) {
  if (controlled_task == nullptr) return jitter(rarity_of_pauses);
  if (size > 0) runtime.monitor.plain_access(*controlled_task, kind, address, size, pc);
}

void volatile_access(const void* address, std::size_t size, EventKind kind, const void* pc) {
  if (controlled_task == nullptr) return jitter();
  runtime.monitor.volatile_access(*controlled_task, event_at(kind, pc, address, size));
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

#define HINDSIGHT_ACCESS(name, function, bytes, kind)            \
  HINDSIGHT_HOOK(void, name, const void* address) {              \
    function(address, bytes, EventKind::kind, HINDSIGHT_CALLER); \
  }
#define HINDSIGHT_ACCESSES_OF(kind, bytes)                                      \
  HINDSIGHT_ACCESS(__tsan_##kind##bytes, plain_access, bytes, kind)             \
  HINDSIGHT_ACCESS(__tsan_unaligned_##kind##bytes, plain_access, bytes, kind)   \
  HINDSIGHT_ACCESS(__tsan_volatile_##kind##bytes, volatile_access, bytes, kind) \
  HINDSIGHT_ACCESS(__tsan_unaligned_volatile_##kind##bytes, volatile_access, bytes, kind)
#define HINDSIGHT_ACCESSES(bytes) \
  HINDSIGHT_ACCESSES_OF(read, bytes) HINDSIGHT_ACCESSES_OF(write, bytes)

HINDSIGHT_ACCESSES(1)
HINDSIGHT_ACCESSES(2)
HINDSIGHT_ACCESSES(4)
HINDSIGHT_ACCESSES(8)
HINDSIGHT_ACCESSES(16)
HINDSIGHT_ACCESS(__tsan_vptr_read, plain_access, sizeof(void*), read)

HINDSIGHT_HOOK(void, __tsan_vptr_update, void* const* address, void* value) {
  // A destructor stores the pointer that is there already, which races with nothing.
  const bool is_same = *address == value;
  plain_access(address, sizeof value, is_same ? EventKind::read : EventKind::write,
               HINDSIGHT_CALLER);
  if (is_same && controlled_task != nullptr)
    runtime.monitor.announce_write(range_of(address, sizeof value));
}

HINDSIGHT_HOOK(void, __tsan_read_range, const void* address, std::size_t size) {
  plain_access(address, size, EventKind::read, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void, __tsan_write_range, const void* address, std::size_t size) {
  plain_access(address, size, EventKind::write, HINDSIGHT_CALLER);
}

// Clang 15 and later call these three in place of the C library's.
HINDSIGHT_HOOK(void*, __tsan_memmove, void* to, const void* from, std::size_t size) {
  if (controlled_task == nullptr) jitter(rarity_of_pauses);
  if (controlled_task != nullptr && size > 0)
    runtime.monitor.copy_source(*controlled_task, range_of(from, size), HINDSIGHT_CALLER);
  plain_access(to, size, EventKind::write, HINDSIGHT_CALLER);
  return std::memmove(to, from, size);
}

HINDSIGHT_HOOK(void*, __tsan_memcpy, void* to, const void* from, std::size_t size) {
  return hook___tsan_memmove(to, from, size);
}

HINDSIGHT_HOOK(void*, __tsan_memset, void* to, int byte, std::size_t size) {
  plain_access(to, size, EventKind::write, HINDSIGHT_CALLER);
  return std::memset(to, byte, size);
}

HINDSIGHT_HOOK(void, __tsan_init) {
  instrumented_code_was_loaded = true;
}

// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
