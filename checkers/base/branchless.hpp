// && and || without their branches, for hot loops over conditions that cannot be predicted.
#pragma once

#include <concepts>

namespace hindsight {

constexpr bool all_hold(std::same_as<bool> auto... conditions) {
  return (static_cast<unsigned>(conditions) & ...) != 0;
}

constexpr bool any_holds(std::same_as<bool> auto... conditions) {
  return (static_cast<unsigned>(conditions) | ...) != 0;
}

}  // namespace hindsight
