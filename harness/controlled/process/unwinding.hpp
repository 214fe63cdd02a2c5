// Walks the calling thread's stack.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "harness/common/protocol/observations.hpp"

namespace hindsight {

// By their DWARF numbers. The other registers are dead across the call into a hook.
#if defined(__x86_64__)
inline constexpr std::array callee_saved{3, 6, 12, 13, 14, 15};
inline constexpr std::size_t stack_pointer_register = 7;
inline constexpr std::size_t first_argument_register = 5;
#elif defined(__aarch64__)
inline constexpr std::array callee_saved{19, 20, 21, 22, 23, 24, 25, 26, 27, 28,
                                         29, 72, 73, 74, 75, 76, 77, 78, 79};
inline constexpr std::size_t stack_pointer_register = 31;
inline constexpr std::size_t first_argument_register = 0;
#else
inline constexpr std::array<int, 0> callee_saved{};
inline constexpr std::size_t stack_pointer_register = 31;
inline constexpr std::size_t first_argument_register = 31;
#endif

struct UnwoundFrame {
  std::uintptr_t address;  ///< Within its call, or the instruction that a signal interrupted.
  std::uintptr_t stack_pointer;
};

/// Innermost first.
std::vector<UnwoundFrame> unwind_frames();

/// Whether the address is in the worker, the C library or the loader.
bool is_own_code(std::uintptr_t address);

/// Fills `states` with the innermost frames that are not in our own code, and returns those that it
/// filled. Their `accessed` and `moment` are left to the caller.
std::span<FrameState> capture_frames(std::span<FrameState> states);

}  // namespace hindsight
