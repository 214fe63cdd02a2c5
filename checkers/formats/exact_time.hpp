// Times written as decimals, kept exact: a double would merge or reorder large ones.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "checkers/history.hpp"

namespace hindsight {

/// Parses a JSON number. Digits past the 18th decimal place are dropped, which can make two times
/// equal but never swaps them. Empty if the size is 10^20 or more.
std::optional<ExactTime> parse_exact_time(std::string_view number);

constexpr ExactTime exact_time(std::int64_t whole) {
  return ExactTime{whole} * 1'000'000'000'000'000'000;
}

/// A time of `history` as a JSON number.
std::string time_text(const History& history, Time time);

/// Sets each operation's times from `times`, which holds its call and then its return.
void rank_times(History& history, const std::vector<ExactTime>& times);

}  // namespace hindsight
