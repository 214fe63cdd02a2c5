// A violation in words.
#pragma once

#include <functional>

#include "checkers/witness/excerpt.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {

/// Of the writes that certainly took effect and returned before `op` was called, the one called
/// last. Null if there is none.
const Excerpt::Item* last_write_before(const Excerpt& excerpt, const Operation& op);

/// What to call an operation, given its origin, if not by its own name. Otherwise it gives "".
using CallNamer = std::function<std::string(std::size_t origin)>;

/// Sets the witness's `sentence`, `reason` and `named`, and how its long strings are displayed.
/// `key` is all of the witness's key, so that the reason given is true of the whole history. If it
/// is null, no reason is given.
void put_in_words(Witness& witness, const Excerpt* key, const CallNamer& name);

}  // namespace hindsight
