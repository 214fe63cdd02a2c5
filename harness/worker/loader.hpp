// Loads a plug-in into the worker.
#pragma once

#include <hindsight/plugin.h>

#include <string>
#include <vector>

#include "harness/board/job.hpp"

namespace hindsight {

struct LoadedStructure {
  hindsight_structure entry;
  StructureInfo info;
};

/// In order of name. If the plug-in is unusable, ends the worker with the reason.
std::vector<LoadedStructure> load_plugin(const std::string& path);

}  // namespace hindsight
