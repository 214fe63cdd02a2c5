#include "harness/worker/base/endings.hpp"

#include <cxxabi.h>
#include <fmt/format.h>
#include <unistd.h>

#include <boost/core/demangle.hpp>
#include <csignal>
#include <cstdlib>
#include <cstring>

namespace hindsight {
namespace {

SharedRecord* watched = nullptr;
pid_t worker_process = 0;
thread_local int thread_number = no_thread;

std::string describe_current_exception() {
  const std::type_info* type = abi::__cxa_current_exception_type();
  const std::string name = type != nullptr ? boost::core::demangle(type->name()) : "an exception";
  try {
    throw;
  } catch (const std::exception& error) {
    return fmt::format("threw {}: {}", name, error.what());
  } catch (const std::string& text) {
    return "threw a string: " + text;
  } catch (const char* text) {
    return fmt::format("threw a string: {}", text != nullptr ? text : "");
  } catch (...) {
    return "threw " + name;
  }
}

/// The structure shares the worker's memory, so it is not cleared either.
[[noreturn]] void end_for_own_fault(std::string_view deed) {
  std::array<char, 512> text{};
  const char* end = fmt::format_to_n(text.data(), text.size(),
                                     "Hindsight's own code {}. Either the fault is Hindsight's, or "
                                     "the structure wrote over its memory, which "
                                     "'-- -fsanitize=address' may show",
                                     deed)
                        .out;
  end_worker(Ending::own_fault, {text.data(), end});
}

[[noreturn]] void on_terminate() {
  if (in_harness) {
    end_for_own_fault(std::current_exception() ? describe_current_exception()
                                               : "called std::terminate");
  }
  const Uncontrolled harness;
  if (!std::current_exception()) end_worker(Ending::exited, "called std::terminate");
  const bool validating =
      watched->progress().phase.load() == Phase::validating && thread_number == 0;
  if (validating) end_worker(Ending::invariant, "validate() " + describe_current_exception());
  end_worker(Ending::exception, describe_current_exception());
}

void on_exit_call(int status, void* /*unused*/) {
  const Uncontrolled harness;
  if (getpid() != worker_process) return;  // a child that the structure forked
  end_worker(Ending::exited, fmt::format("called exit({})", status));
}

void on_fatal_signal(int number, siginfo_t* info, void* /*context*/) {
  const bool was_in_harness = in_harness;
  const Uncontrolled harness;  // or the hooks would take the formatting for the structure's work
  // Formatted on the stack: the heap may be what broke.
  std::array<char, 128> text{};
  const bool has_address =
      (number == SIGSEGV || number == SIGBUS) && info->si_code != SI_KERNEL && info->si_code > 0;
  char* end = fmt::format_to_n(text.data(), 80, "crashed with SIG{} ({})", sigabbrev_np(number),
                               sigdescr_np(number))
                  .out;
  if (has_address) end = fmt::format_to(end, " at address {}", info->si_addr);
  // A structure that recurses without end may well run out of stack inside a hook.
  const bool overflowed = has_address && ending_hooks.is_past_stack != nullptr &&
                          ending_hooks.is_past_stack(info->si_addr);
  if (overflowed) end_worker(Ending::out_of_stack, "overflowed its stack");
  if (was_in_harness) end_for_own_fault({text.data(), end});
  end_worker(Ending::signalled, {text.data(), end});
}

}  // namespace

void watch_for_endings(SharedRecord& shared) {
  in_harness = true;
  watched = &shared;
  worker_process = getpid();
  std::set_terminate(on_terminate);
  watch_for_exit();

  struct sigaction action {};
  action.sa_sigaction = on_fatal_signal;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT}) {
    struct sigaction present {};
    sigaction(number, nullptr, &present);
    // A sanitizer's own handler says more than ours would.
    if (present.sa_handler == SIG_DFL) sigaction(number, &action, nullptr);
  }
}

void watch_for_exit() {
  const Uncontrolled harness;
  on_exit(on_exit_call, nullptr);
}

void end_worker(Ending ending, std::string_view message) {
  static std::atomic<bool> claimed{false};
  static thread_local bool ending_here = false;
  const Uncontrolled harness;
  if (getpid() != worker_process) _exit(EXIT_FAILURE);
  if (std::exchange(ending_here, true)) _exit(EXIT_SUCCESS);  // a hook below has crashed
  while (claimed.exchange(true)) pause();
  watched->ending().thread = thread_number;
  watched->ending().message.set(message);
  watched->ending().reason.store(ending);
  if (ending_hooks.record_stack != nullptr) ending_hooks.record_stack();
  _exit(ending_hooks.announce != nullptr ? ending_hooks.announce(*watched) : EXIT_SUCCESS);
}

int current_thread() {
  return thread_number;
}

void set_current_thread(int thread) {
  thread_number = thread;
}

}  // namespace hindsight
