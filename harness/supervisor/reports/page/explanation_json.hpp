// A failure's cause, steps and stacks, in the form that web/data.js describes.
#pragma once

#include "checkers/base/json.hpp"
#include "harness/supervisor/findings/explanation.hpp"

namespace hindsight {

/// `detail` is what the page shows at first. All text in the result is printable.
Json explanation_page_json(const Explanation& explanation, TraceDetail detail);

}  // namespace hindsight
