// Texts that are the same for failures that look like one fault. None is printable yet.
#pragma once

#include <string>

#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

/// Its kind, and where it showed. One fault gives many different wrong results, so all violations
/// have the same one.
std::string symptom_of(const SavedRound& failed);

/// The same, but that a violation has the function in which its cause lies. With no such cause,
/// it has the operations that its scenario needs before the one that shows it.
std::string fault_of(const SavedRound& failed);

}  // namespace hindsight
