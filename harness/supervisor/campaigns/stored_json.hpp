// What a campaign's files have in common: the one that a user writes, the plan and the results.
#pragma once

#include <cstdint>
#include <string>

#include "checkers/base/json.hpp"
#include "checkers/base/text.hpp"

namespace hindsight {

/// The value of their field "hindsight".
inline constexpr std::uint64_t campaign_format_version = 1;

/// Unlike a damaged file, one from a later release must be neither passed over nor replaced.
class NewerFormat : public InputError {
 public:
  using InputError::InputError;
};

/// Throws NewerFormat, or InputError for a number that is no version.
void require_campaign_version(std::uint64_t version);

/// An object of a known version. Throws InputError if the text is anything else.
Json parse_stored(const std::string& text);

}  // namespace hindsight
