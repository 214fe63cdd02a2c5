// Makes steps of the atomic instructions in inline assembly, which have no hooks. Without them no
// switch could fall between a volatile load and the locked instruction that acts on it.
//
// The first byte of each is replaced by one that traps. The handler takes the step, and then sends
// the thread to a copy of the instruction, which jumps back. It works on x86-64 only.
#pragma once

#include <cstdint>
#include <vector>

#include "harness/controlled/runtime/monitor.hpp"

namespace hindsight {

/// Call it uncontrolled, between rounds. A process has one.
class AssemblySteps {
 public:
  /// The first call reads all the instrumented code that is loaded.
  bool any();
  void set_enabled(bool enabled) {
    if (enabled != enabled_ && any()) rewrite(enabled);
  }

  /// For the handler of SIGILL, given its ucontext_t. False if the trap is not one of these.
  bool serve_trap(void* context, Monitor& monitor) const;

 private:
  struct Instruction {
    std::uintptr_t address;
    char first_byte;
    std::uintptr_t copy;
  };

  void survey(Range code);
  void rewrite(bool enabled);

  bool surveyed_ = false;
  bool enabled_ = false;
  std::vector<Instruction> instructions_;  // by address
};

}  // namespace hindsight
