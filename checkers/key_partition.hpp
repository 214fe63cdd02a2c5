// Splits a history by key.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "checkers/history.hpp"

namespace hindsight {

/// One key's share of a history. It points into the history and the partition.
struct KeyHistory {
  Atom key = Atom::missing;
  const Entry* initial = nullptr;  ///< Null if the key starts absent.
  std::span<const Operation* const> operations;
};

/// Reusable, so that short histories allocate nothing.
class KeyPartition {
 public:
  /// The keys that have operations, in order of first appearance. Valid until the next call.
  std::span<const KeyHistory> split(const History& history);

  [[nodiscard]] std::size_t bytes() const;

 private:
  /// Where `key` is in slots_, or where it would go.
  [[nodiscard]] std::size_t slot_of(Atom key) const;
  std::uint32_t index_of(Atom key);

  std::vector<KeyHistory> keys_;
  std::vector<std::uint32_t> slots_;  // 1 + an index into keys_, or 0; a power of two of them
  std::vector<std::uint32_t> key_of_operation_;
  std::vector<std::uint32_t> ends_;
  std::vector<const Operation*> grouped_;
};

}  // namespace hindsight
