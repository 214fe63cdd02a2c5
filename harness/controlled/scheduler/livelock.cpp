#include "harness/controlled/scheduler/livelock.hpp"

#include <unwind.h>
#include <xxhash.h>

#include <algorithm>
#include <cstring>

#include "harness/controlled/process/libraries.hpp"
#include "harness/controlled/process/unwinding.hpp"

namespace hindsight {
namespace {

constexpr std::uint32_t revisits_to_be_sure = 48;

/// The state of the innermost frame that is not the worker's.
struct CallerState {
  std::uintptr_t stack_pointer = 0;
  std::uintptr_t address = 0;
  std::array<std::uintptr_t, callee_saved.size()> registers{};
};

_Unwind_Reason_Code capture_caller(_Unwind_Context* frame, void* result) {
  auto& state = *static_cast<CallerState*>(result);
  state.address = _Unwind_GetIP(frame);
  if (own_code.worker.holds(Range{state.address}.data())) return _URC_NO_REASON;
  state.stack_pointer = _Unwind_GetCFA(frame);
  std::transform(callee_saved.begin(), callee_saved.end(), state.registers.begin(),
                 [&](int number) { return _Unwind_GetGR(frame, number); });
  return _URC_NORMAL_STOP;
}

}  // namespace

void LivelockWatch::sample(const Task& task, std::span<const Range> memory, std::uint64_t extra) {
  CallerState caller;
  _Unwind_Backtrace(capture_caller, &caller);
  // With no frame of the structure's, the task is between two steps of maintenance.
  const std::uintptr_t bottom =
      caller.stack_pointer != 0 ? caller.stack_pointer : task.stack.end() - 8;
  const Range frames{bottom, task.stack.end() - bottom};
  const bool state_is_known = !callee_saved.empty() && task.stack.holds(frames.data());

  std::uint64_t hash = XXH3_64bits_withSeed(&caller, sizeof caller, extra * task_limit + task.id);
  if (state_is_known) hash = XXH3_64bits_withSeed(frames.data(), frames.size, hash);
  for (const Range& range : memory) hash = XXH3_64bits_withSeed(range.data(), range.size, hash);
  if (seen_.insert(hash).second || !state_is_known) {
    revisits_.clear();
  } else {
    ++revisits_[task.id];
  }
}

bool LivelockWatch::goes_in_circles(TaskId task) const {
  const auto found = revisits_.find(task);
  return found != revisits_.end() && found->second >= revisits_to_be_sure;
}

[[gnu::noinline]] void scrub_stack() {
  std::array<char, 8 * kibibyte> below;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  explicit_bzero(below.data(), below.size());
}

}  // namespace hindsight
