// A run's result as JSON, which --json prints and a campaign stores. docs/running.md describes it.
#pragma once

#include "checkers/base/json.hpp"
#include "harness/supervisor/stages/result.hpp"

namespace hindsight {

Json result_json(const RunResult& result);

}  // namespace hindsight
