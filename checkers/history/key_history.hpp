// One key's share of a history. Linearizability is local, so each can be judged alone.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

/// Points into the history and its partition. Checkers number its operations from 0.
struct KeyHistory {
  const History* history = nullptr;
  Atom key = Atom::missing;
  const Entry* initial = nullptr;  ///< Null if the key starts absent.
  std::span<const std::uint32_t> indices;
  /// The union of its operations' `traits_of`, if the model has guarded writes.
  std::uint8_t traits = 0;

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(indices.size()); }
  const Operation& operator[](std::uint32_t number) const {
    return history->operations[indices[number]];
  }

  /// Fetches an operation as data that is used once, so that it does not evict the checker's own
  /// tables. It must be inlined, for the reason that `AtomIndex::prefetch` gives.
  [[gnu::always_inline]] void prefetch(std::uint32_t number) const {
    constexpr int for_reading = 0;
    constexpr int used_once = 0;
    __builtin_prefetch(&(*this)[number].call, for_reading, used_once);
    __builtin_prefetch(&(*this)[number].pending, for_reading, used_once);
  }

  /// Calls `visit(number, operation)` for each. They lie far apart, so it fetches ahead.
  template <class Visit>
  void for_each(const Visit& visit) const {
    constexpr std::uint32_t lead = 16;
    for (std::uint32_t number = 0; number < std::min(lead, size()); ++number) prefetch(number);
    for (std::uint32_t number = 0; number < size(); ++number) {
      if (number + lead < size()) prefetch(number + lead);
      visit(number, (*this)[number]);
    }
  }
};

/// A checker's evidence for a pass: the numbers of writes, in the order of some linearization.
/// Every finished operation that it leaves out can be placed where it changes nothing.
using WriteOrder = std::vector<std::uint32_t>;

}  // namespace hindsight
