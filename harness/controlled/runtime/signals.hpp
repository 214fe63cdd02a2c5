// The signals that the runtime handles. Some faults are its own doing, so it sees each of these
// first, and passes on the rest to the handler that the structure believes it has installed.
#pragma once

#include <array>
#include <csignal>

#include "harness/common/protocol/job.hpp"

namespace hindsight {

inline constexpr std::array runtime_signals{SIGSEGV, SIGILL, stall_signal};

/// The structure's own, in the order of `runtime_signals`. At first each is SIG_DFL.
using SignalActions = std::array<struct sigaction, runtime_signals.size()>;

void handle_runtime_signals();

/// From now on a fault is handled on the faulting task's stack. A handler of the structure's may
/// take steps, and tasks that share a real thread would otherwise share its signal stack.
void leave_signal_stack();

/// Makes rdtsc trap on this thread and those that it starts, so that it can be answered from the
/// virtual clock. Structures seed their random choices with it. That is on x86-64 only.
void trap_cycle_counter();

}  // namespace hindsight
