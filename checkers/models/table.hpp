// The table of models, and the search of it by name.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "checkers/history/model.hpp"

namespace hindsight {

std::span<const Model* const> all_models();

/// "set, map or register", of all models or of those that a structure can have.
std::string model_names(bool for_structures);

/// "Keys: insert, erase, contains"
std::string describe(const Model& model);

// Each throws InputError, with a suggestion, for an unknown name.
const Model* parse_history_model(std::string_view name);
/// It also throws for a model that only histories have.
const Model* parse_structure_model(std::string_view name);
/// What `name` most often means: a structure's operation, or else the first model's that has it.
const Signature& parse_operation(std::string_view name);

/// As `parse_operation`, but null for an unknown name.
const Signature* find_operation(std::string_view name);

}  // namespace hindsight
