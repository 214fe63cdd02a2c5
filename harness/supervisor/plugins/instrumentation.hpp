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

/// The first of those object files that is in the plug-in itself, or nothing.
std::string object_without_hooks(const std::filesystem::path& hooked);

}  // namespace hindsight
