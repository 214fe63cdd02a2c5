// A round's keys, and the choice among them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "workloads/plan.hpp"
#include "workloads/random.hpp"

namespace hindsight {

/// Sets `keys` to `count` distinct keys, ascending. They are neighbours, multiples of a power of
/// two (which collide in hash tables), or spread at random. The range must have that many.
void draw_keys(std::uint32_t count, const KeyRange& range, Random& random,
               std::vector<std::int64_t>& keys);

/// A bound for a range that starts with `keys[index]`, or that ends before it. Often it is no key:
/// a structure takes another path from an absent one. `index` may be `keys.size()`.
std::int64_t draw_bound(std::span<const std::int64_t> keys, std::size_t index,
                        const KeyRange& range, Random& random);

/// Picks indexes into a round's keys.
class KeyPicker {
 public:
  void start(const Plan& plan, Random& random);

  /// For an operation that is `done` out of `total` of the way through the round.
  std::uint32_t pick(OpKind kind, std::uint64_t done, std::uint64_t total, Random& random) const;

 private:
  KeyChoice choice_{};
  std::uint32_t count_ = 0;
  std::uint32_t favourite_ = 0;
  std::vector<std::uint64_t> zipf_totals_;  // running sums of 1/n, in fixed point
};

}  // namespace hindsight
