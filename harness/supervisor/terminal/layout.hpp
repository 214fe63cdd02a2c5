// Small pieces of layout that the reports share.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace hindsight {

inline constexpr std::size_t report_width = 100;

/// Breaks `text`, which starts at column `indent`, between words, and indents the further lines.
std::string wrapped(std::string_view text, std::size_t indent);

std::vector<std::string> lines_of(std::string_view text);

/// A line of source as a terminal shows it: printable, with no indent, and with spaces for tabs.
std::string source_text(std::string line);

/// With a capital, unless it starts with a call, and with a full stop.
std::string as_sentence(std::string text);

/// "0.021 s", "5.0 s"
std::string seconds_text(double seconds);

/// Rounded up: "3 s", "2 min 5 s", "1 h 30 min"
std::string duration_text(double seconds);

/// To the microsecond, for JSON.
double rounded_seconds(double seconds);

/// A path as a shell word that no program takes for an option.
std::string path_word(const std::string& path);

}  // namespace hindsight
