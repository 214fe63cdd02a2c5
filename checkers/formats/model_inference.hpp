// The model of a file that does not name one.
#pragma once

#include "checkers/base/json.hpp"
#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"

namespace hindsight {

/// The simplest model that has what the operations use. If another would fit too, and could give
/// another verdict, it leaves a note.
const Model* infer_model(const Draft& draft, const Json& header, bool has_initial_value,
                         Diagnostics& diagnostics);

}  // namespace hindsight
