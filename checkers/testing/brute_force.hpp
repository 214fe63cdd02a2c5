// The oracle for the checkers. It shares no code with them, the models included.
#pragma once

#include "checkers/history.hpp"

namespace hindsight::testing {

/// Tries every order of the whole history, over all keys at once. For about ten operations.
bool brute_force_linearizable(const History& history);

}  // namespace hindsight::testing
