// A scenario in a file's header. Each step is a list: its operation, then its arguments.
#pragma once

#include "checkers/base/json.hpp"
#include "checkers/history/model.hpp"
#include "harness/supervisor/findings/json_fields.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

Json scenario_json(const Scenario& scenario, const Model& model);

/// Throws InputError for a step that does not fit the model.
Scenario read_scenario(const JsonFields& fields, const Model& model);

}  // namespace hindsight
