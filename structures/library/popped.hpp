#pragma once

#include <hindsight/adapter.hpp>
#include <optional>

namespace hindsight::structures {

/// For a library's pop that fills in its argument, and says whether it did.
template <class Held = Value, class TryPop>
std::optional<Value> popped(const TryPop& try_pop) {
  Held value{};
  return try_pop(value) ? std::optional<Value>(value) : std::nullopt;
}

}  // namespace hindsight::structures
