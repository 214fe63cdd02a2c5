// Numbers atoms from 0, in order of first appearance.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>

#include "checkers/base/huge_pages.hpp"
#include "checkers/history/atom.hpp"

namespace hindsight {

/// Reusable: unlike a std::unordered_map, it allocates nothing once it has been as large before.
class AtomIndex {
 public:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  /// Forgets every atom. Call it before any other use.
  void reset(std::size_t expected = 0) {
    atoms_.clear();
    slots_.assign(std::bit_ceil(std::max<std::size_t>(16, 2 * expected)), none);
  }

  /// The number of `atom`, which is the old `size()` if the atom is new.
  std::uint32_t add(Atom atom) {
    std::uint32_t& slot = slots_[slot_of(atom)];
    if (slot != none) return slot;
    const std::uint32_t number = slot = size();
    atoms_.push_back(atom);
    if (atoms_.size() * 2 > slots_.size()) {
      slots_.assign(slots_.size() * 4, none);
      for (std::uint32_t i = 0; i < size(); ++i) slots_[slot_of(atoms_[i])] = i;
    }
    return number;
  }

  [[nodiscard]] std::uint32_t find(Atom atom) const { return slots_[slot_of(atom)]; }
  /// For an index too large for the cache, a little before `atom` is added or found.
  /// Unless it is inlined first, GCC 12 finds that it has no effect and drops the call.
  [[gnu::always_inline]] void prefetch(Atom atom) const {
    __builtin_prefetch(&slots_[home_of(atom)]);
  }
  [[nodiscard]] Atom operator[](std::uint32_t number) const { return atoms_[number]; }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(atoms_.size()); }
  [[nodiscard]] std::size_t bytes() const {
    return atoms_.size() * sizeof(Atom) + slots_.size() * sizeof(std::uint32_t);
  }

 private:
  [[nodiscard]] std::size_t home_of(Atom atom) const {
    std::uint64_t hash = static_cast<std::uint64_t>(atom) * 0x9E3779B97F4A7C15U;
    hash = (hash ^ (hash >> 32U)) * 0xBF58476D1CE4E5B9U;
    return (hash >> 32U) & (slots_.size() - 1);
  }

  [[nodiscard]] std::size_t slot_of(Atom atom) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = home_of(atom);
    while (slots_[slot] != none && atoms_[slots_[slot]] != atom) slot = (slot + 1) & mask;
    return slot;
  }

  ScratchVector<Atom> atoms_;
  ScratchVector<std::uint32_t> slots_;  // indices into atoms_; a power of two of them
};

}  // namespace hindsight
