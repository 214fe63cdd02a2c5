#include "harness/supervisor/cli/quantities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

using Units = std::map<std::string, double, std::less<>>;

/// The sum of a run of numbers that each have a unit. A lone number may go without.
std::optional<double> parse_amount(std::string_view typed, const Units& units) {
  std::string text = lower_case(typed);
  std::erase(text, ' ');
  if (text.empty()) return std::nullopt;
  double total = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const bool first = rest.size() == text.size();
    const std::size_t digits = std::min(rest.find_first_not_of("0123456789."), rest.size());
    const std::size_t end = std::min(rest.find_first_of("0123456789.", digits), rest.size());
    double number = 0;
    const auto parsed = std::from_chars(rest.data(), rest.data() + digits, number);
    const auto unit = units.find(rest.substr(digits, end - digits));
    if (parsed.ec != std::errc{} || parsed.ptr != rest.data() + digits || unit == units.end() ||
        (unit->first.empty() && !first)) {
      return std::nullopt;
    }
    total += number * unit->second;
    rest.remove_prefix(end);
  }
  return total;
}

/// Whether the separators stand between groups of three, so that "1,5" is not taken for 15.
bool is_well_grouped(std::string_view text) {
  const std::size_t first = text.find_first_of(",_");
  if (first == std::string_view::npos) return true;
  for (std::size_t at = first; at < text.size(); ++at) {
    if ((text[at] == text[first]) != ((at - first) % 4 == 0)) return false;
  }
  return first >= 1 && first <= 3 && (text.size() - first) % 4 == 0;
}

}  // namespace

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most) {
  std::string digits(text);
  if (is_well_grouped(text)) std::erase_if(digits, [](char c) { return c == ',' || c == '_'; });
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  if (error != std::errc{} || end != digits.data() + digits.size() || count < least ||
      count > most) {
    throw InputError(fmt::format("must be a whole number from {} to the limit of {}, not {}", least,
                                 with_commas(most), in_quotes(text)));
  }
  return count;
}

std::chrono::nanoseconds parse_duration(std::string_view text) {
  static const Units units{{"", 1},    {"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3}, {"s", 1},
                           {"sec", 1}, {"m", 60},    {"min", 60},  {"h", 3600},  {"d", 86400}};
  const auto seconds = parse_amount(text, units);
  if (!seconds || *seconds > 366 * units.at("d")) {
    throw InputError("must be a time such as 500ms, 5s, 10m or 2h, up to a year, not " +
                     in_quotes(text));
  }
  return std::chrono::nanoseconds(std::llround(*seconds * 1e9));
}

std::uint64_t parse_size(std::string_view text) {
  Units units{{"", 1}, {"b", 1}};
  double multiple = 1;
  for (const std::string prefix : {"k", "m", "g", "t"}) {
    multiple *= 1024;
    units[prefix] = units[prefix + "b"] = units[prefix + "ib"] = multiple;
  }
  const auto bytes = parse_amount(text, units);
  if (!bytes || *bytes < 1 || *bytes > 1e18) {
    throw InputError("must be a size such as 512M or 2G, not " + in_quotes(text));
  }
  return static_cast<std::uint64_t>(*bytes);
}

}  // namespace hindsight
