// Loads a plug-in into the worker.
#pragma once

#include <hindsight/plugin.h>

#include <string>
#include <vector>

#include "harness/common/protocol/job.hpp"

namespace hindsight {

struct LoadedStructure {
  hindsight_structure entry;
  StructureInfo info;
};

// If the plug-in is unusable, these end the worker with the reason.

/// Runs the plug-in's initialisers, and returns its handle.
void* open_plugin(const std::string& path);

/// In order of name.
std::vector<LoadedStructure> structures_of(void* library);

}  // namespace hindsight
