#include "harness/controlled/process/unwinding.hpp"

#include <unwind.h>

#include <algorithm>
#include <cstring>

#include "harness/controlled/process/libraries.hpp"

namespace hindsight {
namespace {

constexpr std::size_t deepest_unwind = 48;

/// Goes outwards for as long as `visit` returns true. In a context, what _Unwind_GetCFA gives is
/// the stack pointer of its frame, which is also where the frame that it called ends.
template <class Visit>
void walk_stack(Visit visit) {
  const auto call = [](_Unwind_Context* frame, void* visitor) {
    return _Unwind_GetIP(frame) != 0 && (*static_cast<Visit*>(visitor))(frame) ? _URC_NO_REASON
                                                                               : _URC_NORMAL_STOP;
  };
  _Unwind_Backtrace(call, &visit);
}

void start_state(FrameState& state, _Unwind_Context* frame) {
  state.return_address = _Unwind_GetIP(frame);
  state.registers[stack_pointer_register] = state.stack_pointer = _Unwind_GetCFA(frame);
  state.known_registers = 1U << stack_pointer_register;
  for (const int number : callee_saved) {
    const auto index = static_cast<std::size_t>(number);
    if (index >= state.registers.size()) continue;
    state.registers.at(index) = _Unwind_GetGR(frame, number);
    state.known_registers |= 1U << index;
  }
}

void finish_state(FrameState& state, std::uintptr_t end) {
  state.frame_end = std::max<std::uint64_t>(end, state.stack_pointer);
  std::memcpy(state.words.data(), Range{state.stack_pointer}.data(),
              std::min<std::size_t>(state.frame_end - state.stack_pointer, sizeof state.words));
}

}  // namespace

std::vector<UnwoundFrame> unwind_frames() {
  std::vector<UnwoundFrame> frames;
  walk_stack([&](_Unwind_Context* frame) {
    int was_interrupted = 0;
    const std::uintptr_t next = _Unwind_GetIPInfo(frame, &was_interrupted);
    frames.push_back({was_interrupted != 0 ? next : next - 1, _Unwind_GetCFA(frame)});
    return frames.size() < deepest_unwind;
  });
  return frames;
}

bool is_own_code(std::uintptr_t address) {
  const char* code = Range{address}.data();
  return own_code.worker.holds(code) || own_code.c_library.holds(code) ||
         own_code.loader.holds(code);
}

std::span<FrameState> capture_frames(std::span<FrameState> states) {
  std::size_t finished = 0;
  bool is_started = false;
  walk_stack([&](_Unwind_Context* frame) {
    if (is_started) finish_state(states[finished++], _Unwind_GetCFA(frame));
    const bool is_own = is_own_code(_Unwind_GetIP(frame));
    if (finished == states.size() || (is_started && is_own)) return false;
    is_started = !is_own;
    if (is_started) start_state(states[finished], frame);
    return true;
  });
  return states.first(finished);
}

}  // namespace hindsight
