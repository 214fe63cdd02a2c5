// Every way out of a worker. Each leaves its reason in the shared record.
#pragma once

#include <exception>
#include <string_view>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {

/// Turns an escaped exception, a call of exit and a fatal signal into endings in `shared`. Nothing
/// between a thread's start and a call into the structure may catch exceptions.
void watch_for_endings(SharedRecord& shared);

/// Call again after loading code: exit handlers run in reverse, and ours must come before static
/// destructors pull the structure from under the other threads. Call it for each real thread too,
/// since each that calls exit() uses up one handler.
void watch_for_exit();

/// Optional parts of ending. Each may run in a signal handler.
struct EndingHooks {
  /// Whether an address lies just past the end of the running thread's stack.
  bool (*is_past_stack)(const void* address) = nullptr;
  /// Leaves the calling thread's stack in the shared record.
  void (*record_stack)() = nullptr;
  /// Runs last, and returns the exit status.
  int (*announce)(SharedRecord& shared) = nullptr;
};
inline constinit EndingHooks ending_hooks{};

/// The first ending wins. Safe in a signal handler.
[[noreturn]] void end_worker(Ending ending, std::string_view message = {});

/// The number that the harness gave the calling thread, or no_thread.
int current_thread();
void set_current_thread(int thread);

/// Runs code that never calls the structure, so that its exceptions are not taken for findings.
template <class Action>
decltype(auto) as_harness(const Action& action) {
  try {
    return action();
  } catch (const std::exception& error) {
    end_worker(Ending::broken, error.what());
  }
}

}  // namespace hindsight
