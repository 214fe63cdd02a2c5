// Lets a worker load a plug-in that was built with a sanitizer, and recognises its reports.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hindsight {

/// A sanitizer's runtime must be in a process from its start. Returns the environment entries that
/// preload the ones that `plugin` needs, and that make their reports fatal.
std::vector<std::string> sanitizer_environment(const std::string& plugin);

/// A sanitizer ends a process as any crash does, so only what it printed tells the two apart.
bool has_sanitizer_report(std::string_view output);

}  // namespace hindsight
