// The signals that the runtime handles.
#pragma once

namespace hindsight {

/// Passes the watchdog's stall_signal to the runtime.
void listen_for_stalls();

/// Makes rdtsc trap on this thread and those that it starts, and answers it from the virtual clock.
/// Structures seed their random choices with it. Does nothing except on x86-64.
void virtualise_cycle_counter();

}  // namespace hindsight
