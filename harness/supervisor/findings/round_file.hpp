// Failure files, and other saved rounds: histories whose header says how to run them again.
// docs/histories.md describes the fields.
#pragma once

#include <filesystem>
#include <string>

#include "checkers/formats/reader.hpp"
#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

std::string round_text(const SavedRound& round);

/// Writes a new file in `folder`, named after the structure and `tag`. Atomic, and never
/// overwrites. The round must have an origin. Throws InputError if it cannot be written.
std::filesystem::path save_round(const SavedRound& round, const std::filesystem::path& folder,
                                 std::string_view tag = "");

/// Interprets the header of the file called `name`, and acts on nothing in it.
/// Throws InputError, as "FILE:LINE: cause", if the header is damaged.
SavedRound to_saved_round(HistoryFile file, const std::string& name);

}  // namespace hindsight
