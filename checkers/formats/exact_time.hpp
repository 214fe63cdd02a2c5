// Times written as decimals, kept exact: a double would merge or reorder large ones.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "checkers/history/history.hpp"

namespace hindsight {

/// Parses a JSON number. Digits past the 18th decimal place are dropped, which can make two times
/// equal but never swaps them. Empty if the size is 10^20 or more.
std::optional<ExactTime> parse_exact_time(std::string_view number);

constexpr ExactTime exact_time(std::int64_t whole) {
  return ExactTime{whole} * 1'000'000'000'000'000'000;
}

/// The JSON number "7.0" as 7, since data frames write integers so. Empty for a fraction, and from
/// 2^53 on, where such a tool has already rounded unequal integers to the same one.
std::optional<std::int64_t> parse_whole_decimal(std::string_view number);

/// A time of `history` as a JSON number.
std::string time_text(const History& history, Time time);

/// Sets each operation's times from `times`, which holds its call and then its return.
void rank_times(History& history, const std::vector<ExactTime>& times);

}  // namespace hindsight
