// Where Hindsight's own files are.
#pragma once

#include <filesystem>
#include <string>

namespace hindsight {

/// Holds the workers, and the built-in structures in structures/. Found from the program's own
/// path, so that a build or an installation can be moved.
std::filesystem::path support_folder();

/// Holds hindsight/adapter.hpp, and no header of another package.
std::filesystem::path include_folder();

/// Where to read a built-in structure's source file, given its name in the debug information. An
/// installation has its own copy, since the checkout may have changed or gone.
std::filesystem::path built_in_source(const std::string& named);

/// $XDG_CACHE_HOME/hindsight or ~/.cache/hindsight. If that cannot be written, a temporary folder
/// that lasts as long as this process.
const std::filesystem::path& cache_folder();

}  // namespace hindsight
