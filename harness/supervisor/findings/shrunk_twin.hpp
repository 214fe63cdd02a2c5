// A failure is saved at once, and again when it has been shrunk. The first file cannot name the
// second, but both say which round they came from.
#pragma once

#include <filesystem>
#include <optional>

#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

/// The file beside `file` that holds its `round` shrunk, or else just traced. Empty if there is
/// none, or if `file` is such a one.
std::optional<std::filesystem::path> find_shrunk_twin(const std::filesystem::path& file,
                                                      const SavedRound& round);

}  // namespace hindsight
