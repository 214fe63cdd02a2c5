#pragma once

#include <filesystem>

namespace hindsight {

/// Starts a small process that removes `folder` once this one has ended, even by SIGKILL to its
/// whole group. It does nothing where there is no shell to start.
void remove_after_this_process(const std::filesystem::path& folder);

}  // namespace hindsight
