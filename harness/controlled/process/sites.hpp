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

/// Fibonacci hashing, to a number of so many bits.
constexpr std::size_t hash_to_bits(std::uint64_t number, unsigned bits) {
  return number * 0x9E3779B97F4A7C15U >> (64 - bits);
}

/// The part of an address that is the same wherever its library is loaded. A seed repeats only if
/// the search goes by no more.
inline constexpr std::size_t stable_addresses = 4096;
constexpr std::size_t stable_part(std::uint64_t address) {
  return address % stable_addresses;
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
