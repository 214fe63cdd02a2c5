// The signals that the runtime handles.
#pragma once

namespace hindsight {

/// Passes the watchdog's stall_signal to the runtime.
void listen_for_stalls();

/// Makes rdtsc trap on this thread and those that it starts, and answers it from the virtual clock.
/// Structures seed their random choices with it. That is on x86-64 only. Also serves the faults
/// that the race detector causes.
void mend_deliberate_faults();

}  // namespace hindsight
