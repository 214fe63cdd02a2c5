// Part of a history with multi-key operations. As in excerpt.hpp, each way to make one smaller
// keeps a linearizable history linearizable:
//
//  - A multi-key operation that is not kept whole leaves its parts, each with its own instant.
//  - Keys can be left out, if no operation that is kept whole counts them.
//  - A key can start at any of its operations that shows its state, if that one returned before the
//    whole operations were called.
//  - A read can be dropped.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "checkers/multikey/projection.hpp"
#include "checkers/witness/excerpt.hpp"

namespace hindsight {

struct JointExcerpt {
  std::vector<Excerpt::Item> wholes;  ///< All are taken as atomic, but for a pending take_min.
  std::map<Atom, Excerpt::Item> snapshots;  ///< The calls that took those that `wholes` read.
  std::map<Atom, Excerpt> keys;             ///< Without the parts of the whole operations.

  /// Whether it stays sound with fewer keys.
  [[nodiscard]] bool can_lose_keys(const History& history) const;

  /// Sets all of `part` but its atoms and exact times. Gives the origin of each of its operations.
  std::vector<std::size_t> copy_to(const History& history, History& part) const;
};

/// The history up to the time `end`, with later returns left pending. `wholes` are indices into it.
JointExcerpt cut_history(const History& history, Projection& projection,
                         const std::vector<std::size_t>& wholes, Time end);

/// Starts the key as late as it can, but before `time`, and before its last `spared` chances.
Excerpt start_before(const Excerpt& key, Time time, std::size_t spared, bool keeps_anchor);

}  // namespace hindsight
