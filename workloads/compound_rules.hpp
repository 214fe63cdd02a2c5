// What the batches and the snapshots of a scenario must be like.
#pragma once

#include <optional>
#include <string>

#include "workloads/scenario.hpp"

namespace hindsight {

/// What becomes of a step that uses a snapshot which its thread does not hold.
enum class Orphans : std::uint8_t { dropped, take_it };

/// Drops the steps that repeat a key of their batch or make it too long, and deals with orphans.
/// Returns what was wrong with the first: "has key 3 twice in one batch".
std::optional<std::string> keep_compound_rules(Scenario& scenario, Orphans orphans);

}  // namespace hindsight
