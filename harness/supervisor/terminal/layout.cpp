#include "harness/supervisor/terminal/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {
namespace {

/// The space at which to break, or 0. One after a comma is best if it is near the end, so that a
/// name stays with its count, and one among a call's arguments is the last resort.
std::size_t best_break(std::string_view text) {
  std::size_t after_comma = 0;
  std::size_t between_words = 0;
  bool in_call = false;
  for (std::size_t i = 1; i < text.size(); ++i) {
    in_call = text[i] == '(' ? text[i - 1] != ' ' : in_call && text[i] != ')';
    if (text[i] != ' ' || in_call) continue;
    between_words = i;
    if (text[i - 1] == ',') after_comma = i;
  }
  if (after_comma >= text.size() * 2 / 3) return after_comma;
  const std::size_t any = text.rfind(' ');
  return between_words != 0 || any == std::string_view::npos ? between_words : any;
}

}  // namespace

std::string wrapped(std::string_view text, std::size_t indent) {
  const std::size_t room = report_width - indent;
  std::vector<std::string> rows;
  for (const std::string& line : lines_of(text)) {
    std::string_view rest = line;
    while (rest.size() > room) {
      const std::size_t cut = best_break(rest.substr(0, room + 1));
      if (cut == 0) break;
      rows.emplace_back(rest.substr(0, cut));
      rest.remove_prefix(cut + 1);
    }
    rows.emplace_back(rest);
  }
  return joined(rows, "\n" + std::string(indent, ' '));
}

std::vector<std::string> lines_of(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    lines.emplace_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.size(), lines.back().size() + 1));
  }
  return lines;
}

std::string source_text(std::string line) {
  std::ranges::replace(line, '\t', ' ');
  return printable(line.erase(0, line.find_first_not_of(' ')));
}

std::string as_sentence(std::string text) {
  if (text.empty()) return text;
  const std::string first_word = text.substr(0, text.find(' '));
  if (std::all_of(first_word.begin(), first_word.end(),
                  [](char c) { return c >= 'a' && c <= 'z'; })) {
    text.front() = static_cast<char>(std::toupper(text.front()));
  }
  if (std::string_view(".?!\n").find(text.back()) == std::string_view::npos) text += '.';
  return text;
}

std::string seconds_text(double seconds) {
  return fmt::format("{:.{}f} s", seconds, seconds < 0.1 ? 3 : (seconds < 1 ? 2 : 1));
}

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::uint64_t>(std::ceil(std::max(seconds, 0.0)));
  if (whole >= 3600) return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
  if (whole >= 60) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} s", whole);
}

double rounded_seconds(double seconds) {
  return std::round(seconds * 1e6) / 1e6;
}

std::string path_word(const std::string& path) {
  return shell_word(path.starts_with('-') ? "./" + path : path);
}

}  // namespace hindsight
