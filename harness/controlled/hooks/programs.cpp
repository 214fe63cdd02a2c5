// Programs that the structure starts. One would inherit the trap on the cycle counter, with no
// handler for it, and crash as it loads.
#include <unistd.h>

#include <cstdio>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

HINDSIGHT_HOOK(int, system, const char* command) {
  HINDSIGHT_UNLESS_CONTROLLED(system, command);
  runtime.report_unsupported("starts another program");
}

HINDSIGHT_HOOK(FILE*, popen, const char* command, const char* mode) {
  HINDSIGHT_UNLESS_CONTROLLED(popen, command, mode);
  runtime.report_unsupported("starts another program");
}

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define HINDSIGHT_SPAWNING(name)                                                             \
  HINDSIGHT_HOOK(int, name, pid_t* child, const char* program, const void* actions,          \
                 const void* attributes, char* const* arguments, char* const* environment) { \
    HINDSIGHT_UNLESS_CONTROLLED(name, child, program, actions, attributes, arguments,        \
                                environment);                                                \
    runtime.report_unsupported("starts another program");                                    \
  }
HINDSIGHT_SPAWNING(posix_spawn)
HINDSIGHT_SPAWNING(posix_spawnp)

HINDSIGHT_HOOK(pid_t, fork) {
  HINDSIGHT_UNLESS_CONTROLLED(fork, );
  runtime.report_unsupported("starts another process");
}

// A function that calls vfork may not return in the child, and fork does all that it promises.
HINDSIGHT_HOOK(pid_t, vfork) {
  return hook_fork();
}

}  // namespace hindsight
