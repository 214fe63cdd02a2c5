// Lets a worker load a plug-in that was built with a sanitizer.
#pragma once

#include <string>
#include <vector>

namespace hindsight {

/// A sanitizer's runtime must be in a process from its start. Returns the environment entries that
/// preload the ones that `plugin` needs, and that make their reports fatal.
std::vector<std::string> sanitizer_environment(const std::string& plugin);

}  // namespace hindsight
