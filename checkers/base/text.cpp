#include "checkers/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <system_error>

namespace hindsight {
namespace {

using Utf8 = boost::locale::utf::utf_traits<char>;

bool steers_terminal(std::uint32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

std::string escape(std::string_view text, std::string_view kept) {
  std::string out;
  while (!text.empty()) {
    const char* end = text.begin();
    const std::uint32_t code = Utf8::decode(end, text.end());
    if (!boost::locale::utf::is_valid_codepoint(code)) {
      end = text.begin() + 1;
      out += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    } else if (steers_terminal(code) && kept.find(text.front()) == std::string_view::npos) {
      out += fmt::format("\\u{:04x}", code);
    } else {
      out.append(text.begin(), end);
    }
    text = {end, text.end()};
  }
  return out;
}

}  // namespace

std::string printable(std::string_view text) {
  return escape(text, "");
}

std::string printable_lines(std::string_view text) {
  return escape(text, "\n\t");
}

std::size_t character_start(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) return text.size();
  while (offset > 0 && Utf8::is_trail(text[offset])) --offset;
  return offset;
}

std::string abbreviated(std::string_view text, std::size_t limit) {
  if (text.size() <= limit) return std::string(text);
  return std::string(text.substr(0, character_start(text, limit))) + "...";
}

std::string in_quotes(std::string_view text) {
  return fmt::format("'{}'", printable(abbreviated(text)));
}

std::string lower_case(std::string_view text) {
  std::string out(text);
  for (char& c : out) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return out;
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string out;
  for (const std::string& part : parts) {
    if (&part != parts.data()) out += separator;
    out += part;
  }
  return out;
}

std::string joined_with_or(std::vector<std::string> parts) {
  if (parts.size() < 2) return joined(parts, "");
  const std::string last = parts.back();
  parts.pop_back();
  return joined(parts, ", ") + " or " + last;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  for (std::size_t j = 0; j <= b.size(); ++j) row[j] = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t substitution = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, substitution});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

std::optional<std::string> nearest_name(std::string_view typed,
                                        const std::vector<std::string>& names) {
  const std::string wanted = lower_case(abbreviated(typed, 200));
  const std::size_t tolerance = std::max<std::size_t>(1, (wanted.size() + 1) / 3);
  std::optional<std::string> best;
  std::size_t best_distance = tolerance + 1;
  for (const std::string& name : names) {
    const std::string candidate = lower_case(name);
    std::size_t distance = edit_distance(wanted, candidate);
    // Part of a name, such as "locked-map" for "baseline/locked-map", is a near miss too.
    if (wanted.size() >= 3 && candidate.find(wanted) != std::string::npos) {
      distance = std::min(distance, tolerance);
    }
    if (distance < best_distance) {
      best = name;
      best_distance = distance;
    }
  }
  return best;
}

std::string unknown_name(std::string_view what, std::string_view typed,
                         const std::vector<std::string>& names) {
  constexpr std::size_t most_choices_shown = 12;
  std::string message = fmt::format("unknown {} {}", what, in_quotes(typed));
  if (const auto nearest = nearest_name(typed, names)) {
    return fmt::format("{}; did you mean {}?", message, in_quotes(*nearest));
  }
  if (names.empty() || names.size() > most_choices_shown) return message;
  return fmt::format("{}; the choices are {}", message, printable(joined(names, ", ")));
}

std::string error_text(int error) {
  return std::generic_category().message(error);
}

}  // namespace hindsight
