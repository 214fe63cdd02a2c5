// Scenarios that come from files, fitted to the structure that is to run them.
#pragma once

#include <string>
#include <vector>

#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

// Each throws InputError if a file is malformed, or asks what the structure cannot do.

/// The calls of a saved round or of any history.
Scenario scenario_for(const SavedRound& round, const Structure& structure);

/// Whether several of its threads make calls.
bool is_concurrent(const Scenario& scenario);

ScenarioFile read_scenario_file(const std::string& path);

/// What --scenario gave, for one structure.
struct PinnedScenarios {
  PinnedScenarios(const Structure& structure, const RunOptions& given);

  std::vector<SavedRound> rounds;  ///< Without their histories.
  /// Those given, with the settings of this structure's failure files where the user gave none.
  RunOptions options;
  std::vector<std::string> notes;
};

}  // namespace hindsight
