// What the dynamic loader would load.
#pragma once

#include <filesystem>
#include <vector>

namespace hindsight {

/// The libraries that a program or a library needs, directly or not, as they would be found now,
/// in the order of search. None of its code runs. Empty if the loader does not say.
std::vector<std::filesystem::path> libraries_needed_by(const std::filesystem::path& file);

}  // namespace hindsight
