// What a worker notes besides events, in a round that is being explained.
#pragma once

#include <array>
#include <cstdint>

#include "harness/common/protocol/events.hpp"

namespace hindsight {

/// Each byte of a block that was not asked to be zero starts as this.
inline constexpr std::uint8_t heap_junk = 0xA5;

/// A point in a round, by how many of each thing had been recorded.
struct Moment {
  std::uint32_t events;
  std::uint32_t accesses;
  std::uint32_t allocations;
};

/// An access or a free that is no step, and so is not among its round's events.
struct Access {
  Event event;
  Moment moment{};
  std::uint32_t closing_call = 0;  ///< Counted from 1, or 0 outside the closing reads.
};

/// What debug information needs to find the variables of one frame, as an access was made from it
/// or from a function that it called.
struct FrameState {
  std::uint64_t accessed;
  Moment moment;
  std::uint32_t known_registers;  ///< A bit for each.
  std::uint64_t return_address;
  std::uint64_t stack_pointer;
  std::uint64_t frame_end;                  ///< DWARF's canonical frame address.
  std::array<std::uint64_t, 32> registers;  ///< By their DWARF numbers.
  std::array<std::uint64_t, 96> words;      ///< From `stack_pointer`, as far as `frame_end`.
};

}  // namespace hindsight
