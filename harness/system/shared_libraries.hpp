// What the dynamic loader would load.
#pragma once

#include <filesystem>
#include <set>

namespace hindsight {

/// The libraries that a program or a library needs, directly or not, as they would be found now.
/// None of its code runs. Empty if the loader does not say.
std::set<std::filesystem::path> libraries_needed_by(const std::filesystem::path& file);

}  // namespace hindsight
