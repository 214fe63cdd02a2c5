// What a campaign's files have in common: the one that a user writes, the plan and the results.
#pragma once

#include <cstdint>
#include <string>

#include "checkers/formats/json.hpp"

namespace hindsight {

/// The value of their field "hindsight".
inline constexpr std::uint64_t campaign_format_version = 1;

/// Throws InputError for a version that this program does not know.
void require_campaign_version(std::uint64_t version);

/// An object of a known version. Throws InputError if the text is anything else.
Json parse_stored(const std::string& text);

}  // namespace hindsight
