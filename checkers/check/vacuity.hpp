// Passes that say nothing, since the history could not have failed.
#pragma once

#include <optional>
#include <string>

#include "checkers/history/dropped_calls.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// If no operation of `history` constrains the order: a message that says so, and what to do.
std::optional<std::string> why_nothing_was_checked(const History& history,
                                                   const DroppedCalls& dropped);

/// Whether every call of the file is a write to one register, and succeeded.
bool is_only_successful_register_writes(const History& history, const DroppedCalls& dropped);

}  // namespace hindsight
