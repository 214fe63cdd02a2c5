// Copies of keys, and sorted arrays of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "common/invariants.hpp"

namespace hindsight::structures {

/// One upsert of a key.
struct Copy {
  Key key = 0;
  std::optional<Value> value;  ///< None is the tombstone.
  std::size_t time = 0;        ///< Ghost state in the papers. Only validate() compares it.

  friend bool operator==(const Copy&, const Copy&) = default;
};

using Copies = std::vector<Copy>;

/// The first of the sorted copies whose key is not lower.
template <class Sorted>
auto place_of(Sorted& copies, Key key) {
  return std::partition_point(copies.begin(), copies.end(),
                              [&](const Copy& copy) { return copy.key < key; });
}

inline const Copy* find_in_sorted(const Copies& copies, Key key) {
  const auto place = place_of(copies, key);
  return place != copies.end() && place->key == key ? &*place : nullptr;
}

/// The last copy of the key in an array that is only appended to.
inline const Copy* find_in_log(const Copies& copies, Key key) {
  const auto last = std::find_if(copies.rbegin(), copies.rend(),
                                 [&](const Copy& copy) { return copy.key == key; });
  return last != copies.rend() ? &*last : nullptr;
}

/// Replaces the key's older copy, if there is one.
inline void put_in_sorted(Copies& copies, const Copy& newer) {
  const auto place = place_of(copies, newer.key);
  if (place != copies.end() && place->key == newer.key) {
    *place = newer;
  } else {
    copies.insert(place, newer);
  }
}

inline void erase_from_sorted(Copies& copies, Key key) {
  if (find_in_sorted(copies, key) != nullptr) copies.erase(place_of(copies, key));
}

inline void check_sorted(const Copies& copies) {
  for (std::size_t i = 1; i < copies.size(); ++i) {
    require(copies[i - 1].key < copies[i].key, "a sorted array is out of order", copies[i].key);
  }
}

/// A map, from a structure with `search` and `upsert`. Writes are blind, so they return nothing.
template <class Structure>
struct AsUpsertMap : Structure {
  using Structure::Structure;

  void put(Key key, Value value) { this->upsert(key, value); }
  void erase(Key key) { this->upsert(key, std::nullopt); }
  std::optional<Value> get(Key key) { return this->search(key); }
};

}  // namespace hindsight::structures
