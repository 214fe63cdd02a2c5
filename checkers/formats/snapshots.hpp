// Whether the operations on a file's snapshots fit together.
#pragma once

#include "checkers/formats/diagnostics.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// Fails unless each snapshot is taken once, used only once that call has returned, and not used
/// after its release.
void require_snapshots_taken(const History& history, const Diagnostics& diagnostics);

}  // namespace hindsight
