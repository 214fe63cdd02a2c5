// Locks that are named by the value of their operations, as in `:f :acquire, :value "lock-a"`.
#pragma once

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"

namespace hindsight {

/// Makes that value the key of each acquire and release that has none, and leaves a note. Fails if
/// the values look like the lock's holders instead.
void key_locks_by_name(Draft& draft, Diagnostics& diagnostics);

}  // namespace hindsight
