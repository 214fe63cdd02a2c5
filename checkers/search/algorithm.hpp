// The checking algorithms, by name.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace hindsight {

enum class Algorithm : std::uint8_t { set_sweep, search_recency, wing_gong, collection_sweep };

inline constexpr std::array<std::string_view, 4> algorithm_names{"set-sweep", "search-recency",
                                                                 "wing-gong", "collection-sweep"};

constexpr std::string_view name_of(Algorithm algorithm) {
  return algorithm_names.at(static_cast<std::size_t>(algorithm));
}

struct AlgorithmChoice {
  /// Unless one is forced, each key gets the cheapest that applies.
  std::optional<Algorithm> forced;
  /// Whether to look for a pass with the narrow search first. It has no set-up, so it is quickest
  /// on the short keys of a run's rounds. A file's keys often have too many open operations for it.
  bool tries_narrow_search = true;
};

}  // namespace hindsight
