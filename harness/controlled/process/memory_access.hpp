// What the hooks tell the detectors.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "harness/common/protocol/events.hpp"
#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// A place in the structure's code, and the object that it works on there.
struct Site {
  const void* pc = nullptr;
  const volatile void* object = nullptr;
};

inline std::uintptr_t address_of(const volatile void* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

struct MemoryAccess {
  MemoryAccess(EventKind its_kind, const volatile void* address, std::size_t size, const void* at)
      : range{address_of(address), size}, pc(at), kind(its_kind) {}

  Range range;
  const void* pc;
  EventKind kind;
  std::uint8_t order = 0;          ///< A std::memory_order, if it is an atomic operation.
  std::uint8_t failure_order = 0;  ///< Of a cas. It becomes `order` if that fails.
  bool failed = false;             ///< A cas that only read.
  bool is_volatile = false;

  [[nodiscard]] Site site() const { return {pc, range.data()}; }

  /// Operations on locks count as atomic reads: they race only with the lock's birth and death.
  [[nodiscard]] bool is_atomic() const {
    return kind != EventKind::read && kind != EventKind::write && kind != EventKind::free;
  }
  [[nodiscard]] bool writes() const {
    return kind == EventKind::write || kind == EventKind::free || kind == EventKind::store ||
           kind == EventKind::update || (kind == EventKind::cas && !failed);
  }
};

}  // namespace hindsight
