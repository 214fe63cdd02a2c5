// What a structure, or a history's header, promises about its operations.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "checkers/history/signature.hpp"

namespace hindsight {

/// An operation that is neither weak nor alone is atomic. docs/adapters.md says what each means.
struct PromiseTable {
  OpSet stated;
  OpSet weak;
  OpSet alone;

  // Of a collection.
  bool weak_order = false;     ///< Only each producer's values keep their order.
  bool weak_empty = false;     ///< An empty answer counts only if no other call overlaps it.
  bool weak_full = false;      ///< Likewise.
  std::uint32_t capacity = 0;  ///< 0 if it is not stated.

  /// How many values it must hold to refuse a push, when that answer counts.
  [[nodiscard]] std::uint32_t fewest_when_full() const { return capacity != 0 ? capacity : 1; }
  [[nodiscard]] bool empty() const { return stated.bits == 0 && !is_weak_collection(); }
  [[nodiscard]] bool is_weak_collection() const { return weak_order || weak_empty || weak_full; }
};

struct CollectionPromise {
  std::string_view name;
  bool PromiseTable::*is_weak;
};

inline constexpr std::array collection_promises{
    CollectionPromise{"empty", &PromiseTable::weak_empty},
    CollectionPromise{"full", &PromiseTable::weak_full},
    CollectionPromise{"order", &PromiseTable::weak_order}};

constexpr bool may_be_weak(const Signature& operation) {
  return operation.is_multikey();
}

}  // namespace hindsight
