// What a structure, or a history's header, promises about its operations.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "checkers/history/structure_operations.hpp"

namespace hindsight {

/// As <hindsight/plugin.h> numbers them. docs/adapters.md says what each means.
enum class PromiseKind : std::uint8_t { none, atomic, weak, alone, best_effort };

inline constexpr std::array<std::string_view, 5> promise_names{"", "atomic", "weak", "alone",
                                                               "best_effort"};

constexpr std::string_view name_of(PromiseKind promise) {
  return promise_names.at(static_cast<std::size_t>(promise));
}

/// An operation that is in none of the sets but `stated` is atomic.
struct PromiseTable {
  OpSet stated;
  OpSet weak;  ///< Also those that are best-effort.
  OpSet alone;
  OpSet best_effort;

  // Of a collection.
  bool weak_order = false;     ///< Only each producer's values keep their order.
  bool weak_empty = false;     ///< An empty answer counts only if no other call overlaps it.
  bool weak_full = false;      ///< Likewise.
  bool any_order = false;      ///< Best-effort order, which implies `weak_order`.
  bool any_empty = false;      ///< Only a closing pop's empty answer counts. Likewise.
  std::uint32_t capacity = 0;  ///< 0 if it is not stated.

  /// In place of any earlier promise about it.
  void make(OpKind kind, PromiseKind promise) {
    stated.add(kind);
    alone.set(kind, promise == PromiseKind::alone);
    best_effort.set(kind, promise == PromiseKind::best_effort);
    weak.set(kind, promise == PromiseKind::weak || promise == PromiseKind::best_effort);
  }
  [[nodiscard]] PromiseKind about(OpKind kind) const {
    if (best_effort.has(kind)) return PromiseKind::best_effort;
    if (weak.has(kind)) return PromiseKind::weak;
    return alone.has(kind) ? PromiseKind::alone : PromiseKind::atomic;
  }

  /// Whether a lookup may miss, and an entry may vanish.
  [[nodiscard]] bool is_cache() const { return best_effort.has(OpKind::get); }
  /// How many values it must hold to refuse a push, when that answer counts.
  [[nodiscard]] std::uint32_t fewest_when_full() const { return capacity != 0 ? capacity : 1; }
  [[nodiscard]] bool empty() const { return stated.bits == 0 && !is_weak_collection(); }
  [[nodiscard]] bool is_weak_collection() const { return weak_order || weak_empty || weak_full; }
};

/// A promise about a collection as a whole.
struct CollectionPromise {
  std::string_view name;
  bool PromiseTable::*is_weak;
  bool PromiseTable::*is_best_effort = nullptr;  ///< Null if it cannot be.

  /// The strongest first.
  [[nodiscard]] std::vector<PromiseKind> choices() const {
    using enum PromiseKind;
    if (is_best_effort == nullptr) return {atomic, weak};
    return {atomic, weak, best_effort};
  }
  void make(PromiseTable& table, PromiseKind promise) const {
    table.*is_weak = promise > PromiseKind::atomic;
    if (is_best_effort != nullptr) table.*is_best_effort = promise == PromiseKind::best_effort;
  }
  [[nodiscard]] PromiseKind in(const PromiseTable& table) const {
    if (is_best_effort != nullptr && table.*is_best_effort) return PromiseKind::best_effort;
    return table.*is_weak ? PromiseKind::weak : PromiseKind::atomic;
  }
};

inline constexpr std::array collection_promises{
    CollectionPromise{"empty", &PromiseTable::weak_empty, &PromiseTable::any_empty},
    CollectionPromise{"full", &PromiseTable::weak_full},
    CollectionPromise{"order", &PromiseTable::weak_order, &PromiseTable::any_order}};

/// The promises that can be made about an operation, the strongest first, and then `alone`.
inline std::vector<PromiseKind> promises_about(const Signature& operation) {
  using enum PromiseKind;
  if (operation.kind == OpKind::reopen) return {alone};
  if (operation.kind == OpKind::get && operation.result == ResultType::value)
    return {atomic, best_effort, alone};
  if (operation.uses_snapshot()) return {atomic, alone};
  if (operation.result == ResultType::entries) return {atomic, weak, best_effort, alone};
  if (operation.is_multikey()) return {atomic, weak, alone};
  return {atomic, operation.is_batch() ? weak : alone};
}

}  // namespace hindsight
