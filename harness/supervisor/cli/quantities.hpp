// Numbers, times and sizes as people type them. Each parser throws InputError with what it wanted.
#pragma once

#include <chrono>
#include <cstdint>
#include <string_view>

namespace hindsight {

/// Digits, which may be grouped with ',' or '_'.
std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);

/// "5s", "250ms", "1.5m", "1h30m", or bare seconds. Up to a year.
std::chrono::nanoseconds parse_duration(std::string_view text);

/// "2G", "512MB", "1.5GiB", or bare bytes. Multiples are of 1,024.
std::uint64_t parse_size(std::string_view text);

}  // namespace hindsight
