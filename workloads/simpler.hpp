// The ways to make a scenario simpler, for shrinking.
#pragma once

#include <functional>

#include "workloads/scenario.hpp"

namespace hindsight {

/// Tries a candidate, and says whether to keep it.
using ScenarioTest = std::function<bool(const Scenario& candidate)>;

/// Tries each simplification in turn, keeping those that pass: dropping threads, keys and
/// operations, moving operations into the set-up, and merging and lowering keys. Returns whether it
/// kept any. Each makes the scenario strictly simpler, so repeating this comes to an end.
/// `mend`, if given, first drops from each candidate what can no longer stay in it.
bool simplify(Scenario& scenario, const ScenarioTest& test,
              const std::function<void(Scenario&)>& mend = {});

/// `scenario` with only the operations on `key`, and those on several keys.
Scenario restricted_to(Scenario scenario, std::int64_t key);

}  // namespace hindsight
