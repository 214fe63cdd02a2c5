// The file formats, and how to tell them apart.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "checkers/formats/text_source.hpp"

namespace hindsight {

/// The three after the first hold Jepsen's events.
enum class Format : std::uint8_t { jsonl, edn, jepsen_json, jepsen_log, call_return, intervals };

/// Empty for "auto". Throws InputError, with a suggestion, for an unknown name.
std::optional<Format> parse_format(std::string_view name);

/// Judges by the start of the text, which it leaves to be read.
Format detect_format(TextSource& source);

}  // namespace hindsight
