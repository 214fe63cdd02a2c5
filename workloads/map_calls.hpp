// Draws one call on a map or a set, for a script or a race.
#pragma once

#include <span>

#include "workloads/script.hpp"

namespace hindsight {

/// Scripts hold snapshots in the slots up to this one, and races in as many above it.
inline constexpr std::uint8_t snapshots_per_script = 2;
/// Enough to span a node or a block, and few enough to leave single calls most of the work.
inline constexpr std::size_t longest_drawn_batch = 32;

/// Where a call is aimed.
struct Aim {
  std::span<const std::int64_t> keys;  ///< Ascending.
  std::size_t index = 0;
  std::size_t reach = 0;      ///< How many keys to each side an operation on several may take in.
  std::int64_t held = 0;      ///< What the structure holds there, or 0.
  std::uint8_t snapshot = 0;  ///< The slot, for an operation that uses one.
};

/// Appends the steps of one call. One that expects a value is sometimes wrong.
void add_map_call(const Signature& operation, const Aim& aim, StepMaker& maker, Random& random,
                  Steps& steps);

/// Indexes for a batch, or for the reads of a snapshot: the aim's own and a few near it, shuffled.
std::vector<std::size_t> draw_near_keys(const Aim& aim, Random& random);

/// The kind of one step of a write_batch or a multi_get.
OpKind draw_element(const Signature& batch, Random& random);

}  // namespace hindsight
