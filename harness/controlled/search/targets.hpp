// Chooses the calls to race. Places that the same calls of the scripts ran are a *class*, so a
// split or a resize is a class of its own however rare it is. A class gets the more work the more
// code it has, and the fewer calls ran them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "harness/controlled/search/place_log.hpp"
#include "harness/controlled/search/scout.hpp"

namespace hindsight {

/// With its number of threads, all that an instance is built from.
struct InstanceRecipe {
  std::uint64_t seed = 0;
  std::uint32_t threads = 0;
  bool reuses_memory = false;

  bool operator==(const InstanceRecipe&) const = default;
};

/// One call of one script.
struct ScoutedCall {
  std::size_t level = 0;
  ScriptRecipe script;
  InstanceRecipe instance;
  std::uint32_t index = 0;
  std::uint64_t setup_work = 0;  ///< About what it takes to get there.
};

class Targets {
 public:
  /// `end` is the first call of the script that may not be raced.
  void note_script(const PlaceLog& places, const ScoutedCall& end);

  [[nodiscard]] bool empty() const { return places_.empty(); }
  /// There must be some.
  ScoutedCall choose(Random& random);
  /// To the one that was last chosen.
  void charge(std::uint64_t work);

 private:
  struct AtLevel {
    ScoutedCall call;  ///< From the latest script that ran the place.
    std::uint64_t work = 0;
  };
  struct Known {
    std::uint64_t callers = 0;
    double rarity = 0;     ///< In bits, from 1 for a place that every call has run.
    std::size_t code = 0;  ///< The same at every depth of the stack.
    /// How much code its class has, so that a recursion counts only once.
    std::size_t class_size = 0;
    std::uint64_t work = 0;
    std::vector<AtLevel> levels;  ///< Ascending.

    /// Whether it takes a script of more than a few keys.
    [[nodiscard]] bool is_deep() const { return levels.front().call.level > 1; }
  };

  void form_classes();
  [[nodiscard]] double load_of(const std::vector<std::uint32_t>& members) const;
  const std::vector<std::uint32_t>& common_class(Random& random) const;

  std::vector<Known> places_;
  std::vector<std::uint32_t> indexes_;  // into `places_`, from 1, by PlaceLog's numbers
  /// The indexes of each class's places. The first keeps the accounts of all.
  std::vector<std::vector<std::uint32_t>> classes_;
  bool are_classes_stale_ = false;
  std::uint64_t shallow_work_ = 0;
  std::uint64_t deep_work_ = 0;
  // The last choice.
  std::uint32_t place_ = 0;
  std::size_t level_ = 0;
};

}  // namespace hindsight
