// One line of the history of a user's own object. Only a run writes those, so the form is strict.
#pragma once

#include "checkers/formats/json_records.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// The record must be a JSON object. Throws InputError without a place.
void add_object_operation(const JsonRecord& record, const Model& model, History& history);

}  // namespace hindsight
