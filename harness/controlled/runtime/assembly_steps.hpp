// Makes steps of the atomic instructions in inline assembly, which have no hooks. Without them no
// switch could fall between a volatile load and the locked instruction that acts on it.
//
// The first byte of each is replaced by one that traps. The handler takes the step, and then sends
// the thread to a copy of the instruction, which jumps back. It works on x86-64 only.
#pragma once

#include <csignal>
#include <cstdint>
#include <vector>

#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// Call it uncontrolled, between rounds. A process has one.
class AssemblySteps {
 public:
  /// The first call reads all the instrumented code that is loaded.
  bool any();
  void set_enabled(bool enabled) {
    if (enabled != enabled_ && any()) rewrite(enabled);
  }

 private:
  struct Instruction {
    std::uintptr_t address;
    char first_byte;
    std::uintptr_t copy;
  };

  void survey(Range code);
  void rewrite(bool enabled);
  static void on_trap(int number, siginfo_t* info, void* context);

  bool surveyed_ = false;
  bool enabled_ = false;
  std::vector<Instruction> instructions_;  // by address
  struct sigaction other_handler_ {};
};

}  // namespace hindsight
