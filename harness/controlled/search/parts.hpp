// Lets a benchmark or a test switch off one part of the search, to show what that part is worth.
#pragma once

#include <string_view>

namespace hindsight {

/// From HINDSIGHT_WITHOUT: a source of rounds, or a part that names itself. It is usually empty.
inline constinit std::string_view part_switched_off;

inline bool is_switched_off(std::string_view part) {
  return part == part_switched_off;
}

}  // namespace hindsight
