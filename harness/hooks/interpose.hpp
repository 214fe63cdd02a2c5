// How the hooked worker stands in for a library's function.
//
// Each hook asks first whether the calling thread is under control. If not, it does the real thing,
// after a pause if the `jitter` scheduler wants one.
#pragma once

#include <atomic>

#include "harness/executors/control.hpp"
#include "harness/hooks/jitter.hpp"
#include "harness/runtime/runtime.hpp"

/// Defines the symbol `name` under a C++ name of its own, so that it need not match the library's
/// declaration in every attribute.
#define HINDSIGHT_HOOK(Result, name, ...)                                                 \
  [[gnu::visibility("default")]] Result hook_##name(__VA_ARGS__) asm(#name); /* NOLINT */ \
  Result hook_##name(__VA_ARGS__)                                            /* NOLINT */

/// The library's own `name`. It uses no guarded static, since guards are hooked too.
#define HINDSIGHT_REAL(name)                                                                  \
  ([] {                                                                                       \
    static constinit std::atomic<void*> slot{nullptr};                                        \
    return reinterpret_cast<decltype(&hook_##name)>(::hindsight::real_function(slot, #name)); \
  }())

/// Starts a hook: leaves for the library's own function, or declares the controlled `task`.
#define HINDSIGHT_UNLESS_CONTROLLED(name, ...)   \
  if (::hindsight::controlled_task == nullptr) { \
    ::hindsight::jitter();                       \
    return HINDSIGHT_REAL(name)(__VA_ARGS__);    \
  }                                              \
  [[maybe_unused]] ::hindsight::Task& task = *::hindsight::controlled_task

#define HINDSIGHT_CALLER __builtin_return_address(0)

namespace hindsight {

void* find_real_function(const char* name);

inline void* real_function(std::atomic<void*>& slot, const char* name) {
  if (slot.load(std::memory_order_relaxed) == nullptr) {
    slot.store(find_real_function(name), std::memory_order_relaxed);
  }
  return slot.load(std::memory_order_relaxed);
}

/// `never` for a null pointer.
inline Instant deadline_at(const timespec* time) {
  return time != nullptr ? VirtualWorld::instant_of(*time) : never;
}

}  // namespace hindsight
