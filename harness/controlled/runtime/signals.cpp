#include "harness/controlled/runtime/signals.hpp"

#include <sys/prctl.h>
#include <ucontext.h>

#include <cerrno>
#include <csignal>
#include <cstring>

#include "harness/controlled/runtime/runtime.hpp"
#include "harness/worker/base/endings.hpp"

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

void on_stall_signal(int /*number*/, siginfo_t* /*info*/, void* context) {
  const int error = errno;
  runtime.on_stall(interrupted_address(static_cast<ucontext_t*>(context)->uc_mcontext));
  errno = error;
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

}  // namespace

void listen_for_stalls() {
  struct sigaction action {};
  action.sa_sigaction = on_stall_signal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(stall_signal, &action, nullptr);
}

void mend_deliberate_faults() {
  ending_hooks.mend_fault = [](const void* address, void* context) {
    return runtime.mend_fault(address) || answer_cycle_counter(context);
  };
#if defined(__x86_64__)
  prctl(PR_SET_TSC, PR_TSC_SIGSEGV);
#endif
}

}  // namespace hindsight
