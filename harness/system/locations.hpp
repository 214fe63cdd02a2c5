// Where Hindsight's own files are.
#pragma once

#include <filesystem>

namespace hindsight {

/// Holds the workers, and the built-in structures in structures/. Found from the program's own
/// path, so that a build or an installation can be moved.
std::filesystem::path support_folder();

/// Holds hindsight/adapter.hpp, and no header of another package.
std::filesystem::path include_folder();

/// $XDG_CACHE_HOME/hindsight or ~/.cache/hindsight. If that cannot be written, a temporary folder
/// that lasts as long as this process.
const std::filesystem::path& cache_folder();

}  // namespace hindsight
