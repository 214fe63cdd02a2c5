// The oracle for the checkers. It shares no code with them, the models included.
#pragma once

#include "checkers/history/history.hpp"

namespace hindsight::testing {

/// Tries every order of the whole history, over all keys at once. Its one shortcut is not to go on
/// twice from the same operations and contents. For up to 64 operations, few of them open at once.
bool brute_force_linearizable(const History& history);

/// Whether `order` has every finished operation once, keeps to the times, and replays correctly.
bool is_legal_order(const History& history, const std::vector<std::size_t>& order);

}  // namespace hindsight::testing
