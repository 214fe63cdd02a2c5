#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "common/invariants.hpp"
#include "common/request.hpp"

namespace hindsight::structures {

/// The decisive operation on a sorted array of a set's keys.
inline Outcome apply_to_array(const Request& request, std::vector<Key>& keys) {
  const auto place = std::lower_bound(keys.begin(), keys.end(), request.key);
  if (place == keys.end() || *place != request.key) {
    if (request.op == Op::insert) keys.insert(place, request.key);
    return {};
  }
  if (request.op == Op::erase) keys.erase(place);
  return {Value{0}};
}

/// The same, or nothing if the array would grow past `capacity`.
inline std::optional<Outcome> apply_to_array(const Request& request, std::vector<Key>& keys,
                                             std::size_t capacity) {
  const bool overflows = request.op == Op::insert && keys.size() >= capacity &&
                         !std::binary_search(keys.begin(), keys.end(), request.key);
  if (overflows) return std::nullopt;
  return apply_to_array(request, keys);
}

/// Gives back the keys, having checked that they ascend.
inline const std::vector<Key>& checked_array(const std::vector<Key>& keys) {
  for (std::size_t i = 1; i < keys.size(); ++i) {
    require(keys[i - 1] < keys[i], "a node's keys are out of order", keys[i]);
  }
  return keys;
}

}  // namespace hindsight::structures
