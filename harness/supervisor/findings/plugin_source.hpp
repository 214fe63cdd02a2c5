// Where a plug-in came from. A failure file keeps this, so that a replay can build it again.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hindsight {

/// A plug-in as its user named it. Empty for a built-in one.
struct PluginSource {
  std::filesystem::path file;  ///< Absolute, with symbolic links resolved.
  std::vector<std::string> flags;
  std::filesystem::path directory;  ///< What paths in the flags are relative to, if there are any.

  [[nodiscard]] bool built_in() const { return file.empty(); }
};

}  // namespace hindsight
