// What one round asks of a structure.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/history/structure_operations.hpp"

namespace hindsight {

/// One call. Arguments that the operation does not take are 0.
struct Step {
  OpKind kind{};
  std::int64_t key = 0;
  std::int64_t expect = 0;
  std::int64_t value = 0;
  std::int64_t version = 0;

  [[nodiscard]] bool writes() const { return structure_operation(kind).writes(); }

  bool operator==(const Step&) const = default;
};

using Steps = std::vector<Step>;

struct Scenario {
  Steps setup;                 ///< Runs alone, first.
  std::vector<Steps> threads;  ///< Run together.
  Steps closing;               ///< Runs alone, last, and reads every key.

  bool operator==(const Scenario&) const = default;

  /// The set-up and the threads' operations; the closing reads are not counted.
  [[nodiscard]] std::size_t size() const;
};

/// Gives all the threads' operations to one thread, taking one from each in turn.
void make_sequential(Scenario& scenario);

}  // namespace hindsight
