// Each `order` here is a std::memory_order, as the hooks are given it.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace hindsight {

/// Compilers take consume for acquire, and so do we.
constexpr bool acquires(unsigned order) {
  return order != __ATOMIC_RELAXED && order != __ATOMIC_RELEASE;
}

constexpr bool releases(unsigned order) {
  return order >= __ATOMIC_RELEASE;
}

/// "relaxed", "acquire" and so on.
constexpr std::string_view name_of_order(unsigned order) {
  constexpr std::array names{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  return names.at(std::min<std::size_t>(order, names.size() - 1));
}

}  // namespace hindsight
