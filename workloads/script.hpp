// Scripts: runs of calls on one thread, which take a structure to some size and back. The search
// watches them for rare operations, and takes their starts as set-ups.
#pragma once

#include <cstdint>
#include <vector>

#include "workloads/capabilities.hpp"
#include "workloads/random.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

/// A larger script only adds keys, since to churn and drain them too would take too much memory.
inline constexpr std::uint32_t largest_full_script = 100'000;

/// A script with more steps does not call maintain(), so that a failure file can list all that do.
inline constexpr std::size_t longest_maintained_script = 400'000;

/// No script of this size or less has more steps.
constexpr std::size_t most_script_steps(std::uint32_t size) {
  return std::max<std::size_t>(8 * std::min(size, largest_full_script), size + size / 4) + 64;
}

/// Fills in the arguments of steps, so that no value is written twice and versions rise.
class StepMaker {
 public:
  explicit StepMaker(const Capabilities& can) : can_(&can) {}

  /// `expect` is used only by an operation that takes one.
  Step make(OpKind kind, std::int64_t key, std::int64_t expect = 0);
  std::int64_t new_value() { return next_value_++; }
  std::uint16_t new_batch() { return batch_ = next_batch(batch_); }
  [[nodiscard]] const Capabilities& can() const { return *can_; }
  /// One of the structure's operations on one key with this effect, if it has any, and otherwise
  /// one that adds.
  OpKind draw_kind(Effect effect, Random& random) const;

 private:
  const Capabilities* can_;
  std::int64_t next_value_ = 100;
  std::uint16_t batch_ = 0;
};

/// All that decides a script.
struct ScriptRecipe {
  /// How many keys or values it adds. If the structure holds fewer, it is as long all the same.
  std::uint32_t size = 0;
  std::uint32_t most_keys = 0;  ///< That it and the races after it may use.
  std::uint32_t threads = 0;    ///< Of its rounds.
  bool maintains = false;       ///< The structure has maintain().
  std::uint64_t seed = 0;

  bool operator==(const ScriptRecipe&) const = default;
};

struct Script {
  /// Ascending. Some stay absent, for races to add. A collection has none.
  std::vector<std::int64_t> keys;
  Steps steps;
  StepMaker maker;          ///< For further steps, whose values then differ from the script's.
  std::size_t fullest = 0;  ///< How many keys it adds, or the most values that a collection holds.
};

/// `can` must outlive the result.
Script write_script(const ScriptRecipe& recipe, const Capabilities& can);

}  // namespace hindsight
