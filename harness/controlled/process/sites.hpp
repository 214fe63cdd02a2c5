// From the pointers that a hook has to an Event.
#pragma once

#include <cstddef>
#include <cstdint>

#include "harness/common/protocol/events.hpp"
#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

inline std::uintptr_t address_of(const volatile void* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

/// A place in the structure's code, and the lock or the like that it works on there.
struct Site {
  const void* pc = nullptr;
  const volatile void* object = nullptr;
};

inline Event event_at(EventKind kind, const void* pc, const volatile void* object,
                      std::size_t size) {
  return {.pc = address_of(pc), .address = address_of(object), .size = size, .kind = kind};
}

inline Event event_at(EventKind kind, Site site = {}) {
  return event_at(kind, site.pc, site.object, site.object != nullptr ? 1 : 0);
}

inline Range range_of(const Event& event) {
  return {event.address, event.size};
}

}  // namespace hindsight
