// Text for people: errors, safe printing and suggestions for mistyped names.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace hindsight {

/// A fault in what the user gave us. The message names the cause and is shown as it stands.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// `text` with everything that could steer a terminal escaped: control characters (newlines too),
/// bidirectional overrides and bytes that are not UTF-8.
std::string printable(std::string_view text);

/// As `printable`, but keeps line breaks and tabs.
std::string printable_lines(std::string_view text);

/// `offset`, moved back to the start of a UTF-8 character, or to the end of `text`.
std::size_t character_start(std::string_view text, std::size_t offset);

/// `text` cut to about `limit` bytes, at a character boundary.
std::string abbreviated(std::string_view text, std::size_t limit = 60);

/// The user's `text`, printable, abbreviated and in single quotes.
std::string in_quotes(std::string_view text);

std::string lower_case(std::string_view text);

/// 1234567 as "1,234,567".
std::string with_commas(std::uint64_t number);

/// "1 round", "1,200 rounds".
std::string counted(std::uint64_t number, std::string_view noun);

std::string joined(const std::vector<std::string>& parts, std::string_view separator);

/// "a, b or c"
std::string joined_with_or(std::vector<std::string> parts);

/// The insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// The one of `names` that `typed` most likely stands for, if any is close.
std::optional<std::string> nearest_name(std::string_view typed,
                                        const std::vector<std::string>& names);

/// "unknown workload 'zipff'; did you mean 'zipf'?", or the choices when none is close.
std::string unknown_name(std::string_view what, std::string_view typed,
                         const std::vector<std::string>& names);

/// The system's description of an `errno` value.
std::string error_text(int error);

}  // namespace hindsight
