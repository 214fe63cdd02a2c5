// Fingerprints of contents. They guard against accidents, not against forgery.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace hindsight {

/// 32 hexadecimal digits.
std::string digest(std::string_view bytes);

/// The digest of their contents, one after another, without holding those in memory. One that
/// cannot be read counts as empty.
std::string digest_of_joined_files(const std::vector<std::filesystem::path>& files);

/// Whether `text` has that form.
bool is_digest(std::string_view text);

/// Of their contents, whatever their paths. One that cannot be read counts as empty.
std::string digest_of_files(const std::set<std::filesystem::path>& files);

/// The parts in one string from which they could be told apart again.
std::string packed(const std::vector<std::string>& parts);

}  // namespace hindsight
