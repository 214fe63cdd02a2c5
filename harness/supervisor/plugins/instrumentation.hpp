// Finds the parts of an instrumented plug-in that have no hooks.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hindsight {

/// The shared libraries that it calls and the object files in it that were compiled without hooks,
/// apart from the C and C++ runtimes. It says only what the symbol tables prove, so it misses what
/// was stripped, and single functions that opt out.
std::vector<std::string> parts_without_hooks(const std::filesystem::path& hooked);

/// The object files in it that have the compiler's hooks, but did not go through Hindsight's
/// assembler, and so were not built with its flags. Only on x86-64 can that be told.
std::vector<std::string> objects_built_by_hand(const std::filesystem::path& hooked);

/// Code in the plug-in itself that may order threads where no hook sees it. Each is in words, or
/// empty.
struct HiddenOrdering {
  std::string instruction;  ///< A fence or an atomic instruction with no hook before it.
  std::string object;       ///< An object file without hooks.

  [[nodiscard]] const std::string& any() const { return object.empty() ? instruction : object; }
};

/// It reads all the code, so it remembers its answer for as long as the file stays the same.
HiddenOrdering hidden_ordering_in(const std::filesystem::path& hooked);

}  // namespace hindsight
