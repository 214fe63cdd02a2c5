// The C library's functions that read and write in bulk. GCC does not instrument calls to them, so
// they are no steps, but the detectors see them.
#include "harness/hooks/interpose.hpp"
#include "harness/runtime/libraries.hpp"

namespace hindsight {
namespace {

void check_bulk(EventKind kind, const void* address, std::size_t size, const void* caller) {
  if (controlled_task == nullptr || size == 0 || own_code.worker.holds(caller)) return;
  runtime.check_library_access(*controlled_task, {kind, address, size, caller});
}

}  // namespace

HINDSIGHT_HOOK(void*, memcpy, void* to, const void* from, std::size_t size) {
  check_bulk(EventKind::read, from, size, HINDSIGHT_CALLER);
  check_bulk(EventKind::write, to, size, HINDSIGHT_CALLER);
  return HINDSIGHT_REAL(memcpy)(to, from, size);
}

HINDSIGHT_HOOK(void*, memmove, void* to, const void* from, std::size_t size) {
  check_bulk(EventKind::read, from, size, HINDSIGHT_CALLER);
  check_bulk(EventKind::write, to, size, HINDSIGHT_CALLER);
  return HINDSIGHT_REAL(memmove)(to, from, size);
}

HINDSIGHT_HOOK(void*, memset, void* to, int byte, std::size_t size) {
  check_bulk(EventKind::write, to, size, HINDSIGHT_CALLER);
  return HINDSIGHT_REAL(memset)(to, byte, size);
}

}  // namespace hindsight
