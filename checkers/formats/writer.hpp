// Writes a history as JSON Lines.
#pragma once

#include <string>

#include "checkers/base/json.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// A stored value as JSON, with its version where the model has them.
std::string value_text(const History& history, Atom value, std::int64_t version);

/// The header, and then a line for each operation. Reading it gives the same history.
std::string history_text(const History& history);

/// The same, with the fields of the object `extra` at the end of the header.
std::string history_text(const History& history, const Json& extra);

}  // namespace hindsight
