// What a file leaves unsaid: its model, and what it means by true and false.
#pragma once

#include "checkers/base/json.hpp"
#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"

namespace hindsight {

/// The simplest model that has what the operations use. If another would fit too, and could give
/// another verdict, it leaves a note.
const Model* infer_model(const Draft& draft, const Json& header, bool has_initial_value,
                         Diagnostics& diagnostics);

/// Whether a read that returned true or false returned a value, rather than the key's presence. It
/// did if the history stores a Boolean anywhere, and Jepsen's `read` always does.
bool infer_booleans_are_values(const Draft& draft);

}  // namespace hindsight
