#include "harness/controlled/runtime/signals.hpp"

#include <sys/prctl.h>
#include <ucontext.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "harness/controlled/runtime/runtime.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

std::uintptr_t interrupted_address([[maybe_unused]] const mcontext_t& machine) {
#if defined(__x86_64__)
  return static_cast<std::uintptr_t>(machine.gregs[REG_RIP]);
#elif defined(__aarch64__)
  return machine.pc;
#else
  return 0;
#endif
}

EventKind faulting_access([[maybe_unused]] const mcontext_t& machine) {
#if defined(__x86_64__)
  constexpr greg_t was_write = 2;
  if ((machine.gregs[REG_ERR] & was_write) != 0) return EventKind::write;
#endif
  return EventKind::read;
}

#if defined(__x86_64__)
std::uint64_t read_cycles() {
  if (controlled_task != nullptr) {
    // Scrambled a little, as some code takes its low bits for random.
    return static_cast<std::uint64_t>(runtime.world.read_clock()) * 4 + runtime.world.draw() % 2048;
  }
  prctl(PR_SET_TSC, PR_TSC_ENABLE);
  const std::uint64_t cycles = __builtin_ia32_rdtsc();
  prctl(PR_SET_TSC, PR_TSC_SIGSEGV);
  return cycles;
}

bool answer_cycle_counter(void* context) {
  constexpr greg_t general_protection = 13;
  auto& registers = static_cast<ucontext_t*>(context)->uc_mcontext.gregs;
  if (registers[REG_TRAPNO] != general_protection) return false;
  const char* code = Range{static_cast<std::uintptr_t>(registers[REG_RIP])}.data();
  const bool is_rdtsc = std::strncmp(code, "\x0F\x31", 2) == 0;
  const bool is_rdtscp = std::strncmp(code, "\x0F\x01\xF9", 3) == 0;
  if (!is_rdtsc && !is_rdtscp) return false;
  const std::uint64_t cycles = read_cycles();
  registers[REG_RAX] = static_cast<greg_t>(cycles & 0xFFFF'FFFFU);
  registers[REG_RDX] = static_cast<greg_t>(cycles >> 32U);
  if (is_rdtscp) {  // Linux keeps the processor's number there
    registers[REG_RCX] =
        controlled_task != nullptr ? runtime.processors.processor_of(*controlled_task) : 0;
  }
  registers[REG_RIP] += is_rdtsc ? 2 : 3;
  return true;
}
#else
bool answer_cycle_counter(void* /*context*/) {
  return false;
}
#endif

/// The worker's own, which report a crash.
constinit SignalActions last_resorts{};

/// True if the signal was of the runtime's making, and has been dealt with.
bool serve(int number, const siginfo_t& info, void* context) {
  const mcontext_t& machine = static_cast<ucontext_t*>(context)->uc_mcontext;
  const std::uintptr_t interrupted = interrupted_address(machine);
  if (number == stall_signal) {
    runtime.on_stall(interrupted);
    return true;
  }
  if (info.si_code <= 0) return false;  // it was sent, and is no fault
  // A place is given as a return address is, by a byte after the start of its instruction.
  return answer_cycle_counter(context) ||
         runtime.mend_fault(
             event_at(faulting_access(machine), Range{interrupted + 1}.data(), info.si_addr, 1));
}

void on_runtime_signal(int number, siginfo_t* info, void* context) {
  const int error = errno;
  const bool served = serve(number, *info, context);
  errno = error;
  if (served) return;
  const auto index = static_cast<std::size_t>(std::ranges::find(runtime_signals, number) -
                                              runtime_signals.begin());
  struct sigaction& installed = runtime.signal_actions.at(index);
  const bool has_handler = installed.sa_handler != SIG_DFL && installed.sa_handler != SIG_IGN;
  const struct sigaction action = has_handler && !in_harness ? installed : last_resorts.at(index);
  if ((static_cast<unsigned>(action.sa_flags) & SA_RESETHAND) != 0) installed = {};
  (action.sa_flags & SA_SIGINFO) != 0 ? action.sa_sigaction(number, info, context)
                                      : action.sa_handler(number);
}

void install(int number, int flags, struct sigaction* before = nullptr) {
  struct sigaction action {};
  action.sa_sigaction = on_runtime_signal;
  action.sa_flags = SA_SIGINFO | flags;
  sigaction(number, &action, before);
}

}  // namespace

void handle_runtime_signals() {
  // A fault is not blocked meanwhile, since other tasks may run before its handler returns. The
  // signal stack is for reporting that a task has overflowed its own.
  install(SIGSEGV, SA_NODEFER | SA_ONSTACK, &last_resorts.at(0));
  install(SIGILL, SA_NODEFER, &last_resorts.at(1));
  install(stall_signal, SA_RESTART);
}

void leave_signal_stack() {
  const Uncontrolled harness;
  install(SIGSEGV, SA_NODEFER);
}

void trap_cycle_counter() {
#if defined(__x86_64__)
  prctl(PR_SET_TSC, PR_TSC_SIGSEGV);
#endif
}

}  // namespace hindsight
