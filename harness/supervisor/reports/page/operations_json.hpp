// Operations in the compact form that web/data.js describes and reads.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "checkers/base/json.hpp"
#include "checkers/history/history.hpp"
#include "harness/supervisor/reports/background.hpp"

namespace hindsight {

/// `indices` are in order of call. All text in the result is printable.
Json operations_json(const History& history, const std::vector<std::size_t>& indices,
                     const std::vector<BackgroundWork>& background);

}  // namespace hindsight
