// Finds the calls to hooks that a structure's operations can reach, in x86-64 code.
//
// A plug-in may hold many structures, and nothing in it says whose a function is. So the search
// starts from the functions that were seen to run in an operation, and takes in each function that
// they call or take the address of, directly or through a table such as a vtable.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "harness/supervisor/system/elf_file.hpp"

namespace hindsight {

struct HookCall {
  std::uint64_t place;  ///< The address that it returns to.
  bool synchronises;
};

/// `seen` are places that ran in an operation. Gives nothing unless each of them follows a call in
/// a function of the symbol table, since the file would then not tell what else could have run.
std::optional<std::vector<HookCall>> reachable_hook_calls(const ElfFile& library,
                                                          const std::vector<std::uint64_t>& seen);

}  // namespace hindsight
