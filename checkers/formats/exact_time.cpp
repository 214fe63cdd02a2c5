#include "checkers/formats/exact_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace hindsight {
namespace {

constexpr std::int64_t decimal_places = 18;
constexpr std::int64_t most_digits = 38;

std::int64_t parse_exponent(std::string_view text) {
  constexpr std::int64_t huge = 1'000'000'000;
  std::int64_t size = 0;
  for (const char c : text) {
    if (c >= '0' && c <= '9') size = std::min(huge, size * 10 + (c - '0'));
  }
  return text.find('-') == std::string_view::npos ? size : -size;
}

}  // namespace

std::optional<ExactTime> parse_exact_time(std::string_view number) {
  const bool negative = number.starts_with('-');
  if (negative) number.remove_prefix(1);
  const std::string_view mantissa = number.substr(0, number.find_first_of("eE"));
  const std::size_t point = std::min(mantissa.find('.'), mantissa.size());
  // How many digits, from the left, weigh at least one unit.
  std::int64_t wanted = static_cast<std::int64_t>(point) + decimal_places +
                        parse_exponent(number.substr(mantissa.size()));

  ExactTime units = 0;
  std::int64_t significant = 0;
  for (std::size_t i = 0; wanted > 0 && (i < mantissa.size() || units != 0); ++i) {
    if (i == point && i < mantissa.size()) continue;
    const int digit = i < mantissa.size() ? mantissa[i] - '0' : 0;
    if ((units != 0 || digit != 0) && ++significant > most_digits) return std::nullopt;
    units = units * 10 + digit;
    --wanted;
  }
  return negative ? -units : units;
}

std::optional<std::int64_t> parse_whole_decimal(std::string_view number) {
  constexpr std::int64_t first_inexact = std::int64_t{1} << 53;
  std::int64_t whole = 0;
  const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), whole);
  const std::string_view rest(end, number.data() + number.size());
  const bool is_whole =
      rest.starts_with('.') && rest.find_first_not_of('0', 1) == std::string_view::npos;
  if (error != std::errc{} || !is_whole || whole >= first_inexact || whole <= -first_inexact)
    return std::nullopt;
  return whole;
}

std::string time_text(const History& history, Time time) {
  if (!history.exact_times) return std::to_string(time);
  const ExactTime exact = history.exact_times->at(static_cast<std::size_t>(time));
  const ExactTime size = exact < 0 ? -exact : exact;
  std::string text =
      fmt::format("{}{}.{:018}", exact < 0 ? "-" : "", size / exact_time(1), size % exact_time(1));
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

void rank_times(History& history, const std::vector<ExactTime>& times) {
  std::vector<ExactTime> sorted = times;
  std::sort(sorted.begin(), sorted.end());
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  const auto rank = [&](ExactTime time) {
    return std::lower_bound(sorted.begin(), sorted.end(), time) - sorted.begin();
  };
  for (std::size_t i = 0; i < history.operations.size(); ++i) {
    history.operations[i].call = rank(times[2 * i]);
    history.operations[i].ret = rank(times[2 * i + 1]);
  }
  history.exact_times = std::make_shared<const std::vector<ExactTime>>(std::move(sorted));
}

}  // namespace hindsight
