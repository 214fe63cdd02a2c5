// Long runs of operations on one thread, which take a structure to its real size and back.
#pragma once

#include <cstdint>
#include <vector>

#include "workloads/capabilities.hpp"
#include "workloads/random.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

inline constexpr std::uint32_t most_script_keys = 100'000;

/// A script with this many keys has at most so many steps.
constexpr std::size_t most_script_steps(std::uint32_t keys) {
  return 5 * std::size_t{keys} + 6000;
}

/// Fills in the arguments of steps, so that no value is written twice and versions rise.
class StepMaker {
 public:
  explicit StepMaker(const Capabilities& can) : can_(&can) {}

  /// `expect` is used only by an operation that takes one.
  Step make(OpKind kind, std::int64_t key, std::int64_t expect = 0);
  /// One of the structure's operations on one key with this effect, if it has any, and otherwise
  /// one that adds.
  OpKind draw_kind(Effect effect, Random& random) const;

 private:
  const Capabilities* can_;
  std::int64_t next_value_ = 100;
};

/// It first adds every key, so the structure is never fuller than at the end of that. Then it
/// overwrites, churns and drains, in some order, with a few reads throughout.
struct LongScript {
  std::vector<std::int64_t> keys;  ///< Ascending. A collection has none.
  Steps steps;
  StepMaker maker;       ///< For further steps, whose values then differ from the script's.
  std::size_t size = 0;  ///< How many keys it has, or the most values that a collection holds.

  /// Keeps the first steps, and only the keys that those write.
  void cut_to(std::size_t length);
  /// Whether threads may race that step, with the keys that the script has.
  [[nodiscard]] bool can_race(std::size_t step, const Capabilities& can) const;
};

/// The structure's family must have deep rounds, and `can` must outlive the result.
/// A run has few scripts, so `turn` chooses the layout of the keys: see `draw_keys_in_turn`.
LongScript draw_long_script(std::uint32_t keys, std::uint64_t turn, const Capabilities& can,
                            Random& random);

}  // namespace hindsight
