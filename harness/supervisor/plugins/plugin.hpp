// A plug-in that is ready to load, and the structures in it.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "harness/common/protocol/job.hpp"
#include "harness/supervisor/findings/plugin_source.hpp"

namespace hindsight {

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
