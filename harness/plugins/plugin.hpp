// A plug-in that is ready to load, and the structures in it.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "harness/board/job.hpp"

namespace hindsight {

/// A plug-in as its user named it. Empty for a built-in one.
struct PluginSource {
  std::filesystem::path file;  ///< Absolute, with symbolic links resolved.
  std::vector<std::string> flags;
  std::filesystem::path directory;  ///< What paths in the flags are relative to, if there are any.

  [[nodiscard]] bool built_in() const { return file.empty(); }
};

struct Plugin {
  PluginSource source;
  std::filesystem::path library;
  std::string build;             ///< Differs when the code does.
  std::filesystem::path hooked;  ///< The instrumented build, or empty.
  std::string why_not_hooked;
};

/// NAME.hooked.so for NAME.so.
inline std::filesystem::path hooked_path_of(std::filesystem::path library) {
  return library.replace_extension(".hooked.so");
}

struct Structure : StructureInfo {
  std::shared_ptr<const Plugin> plugin;
};

}  // namespace hindsight
