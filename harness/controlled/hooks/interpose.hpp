// How the hooked worker stands in for a library's function.
//
// Each hook asks first whether the calling thread is under control. If not, it does the real thing,
// after a pause if the `jitter` scheduler wants one.
#pragma once

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <string_view>

#include "harness/controlled/hooks/jitter.hpp"
#include "harness/controlled/runtime/runtime.hpp"
#include "harness/worker/base/control.hpp"

/// Defines the symbol `name` under a C++ name of its own, so that it need not match the library's
/// declaration in every attribute.
#define HINDSIGHT_HOOK(Result, name, ...)                                                 \
  [[gnu::visibility("default")]] Result hook_##name(__VA_ARGS__) asm(#name); /* NOLINT */ \
  Result hook_##name(__VA_ARGS__)                                            /* NOLINT */

/// The library's own `name`. It uses no guarded static, since guards are hooked too.
#define HINDSIGHT_REAL(name)                                        \
  ([] {                                                             \
    constexpr const char* version = ::hindsight::version_of(#name); \
    static constinit std::atomic<void*> slot{nullptr};              \
    return reinterpret_cast<decltype(&hook_##name)>(                \
        ::hindsight::real_function(slot, #name, version));          \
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

/// Before glibc 2.36, dlsym finds the oldest version of a function, which for these is another one.
consteval const char* version_of(std::string_view name) {
  if (name.starts_with("pthread_cond_")) return "GLIBC_2.3.2";
  return name.find("etaffinity") != std::string_view::npos ? "GLIBC_2.3.4" : nullptr;
}

/// It calls no hooked function, not even strlen. `version` may be null, or one that is absent.
void* find_real_function(const char* name, const char* version);

inline void* real_function(std::atomic<void*>& slot, const char* name, const char* version) {
  if (slot.load(std::memory_order_relaxed) == nullptr) {
    slot.store(find_real_function(name, version), std::memory_order_relaxed);
  }
  return slot.load(std::memory_order_relaxed);
}

/// What a function that reports through errno returns: -1 if there is an error, and otherwise 0.
inline int with_errno(int error) {
  if (error == 0) return 0;
  errno = error;
  return -1;
}

/// False while the plug-in loads, and for a thread that is not under control.
inline bool is_in_round() {
  return controlled_task != nullptr && !runtime.heap.is_persistent();
}

/// Orders threads through `object`, which is only a name and need not be in use.
inline void order_by(const volatile void* object, Edge edge) {
  if (controlled_task == nullptr) return;
  runtime.monitor.unscheduled_sync(*controlled_task, {{}, {nullptr, object}, edge, false});
}

/// `never` for a null pointer. One in the past is 0.
inline Instant deadline_at(const timespec* time, clockid_t clock = CLOCK_REALTIME) {
  return time != nullptr ? std::max<Instant>(VirtualWorld::instant_on(clock, *time), 0) : never;
}

}  // namespace hindsight
