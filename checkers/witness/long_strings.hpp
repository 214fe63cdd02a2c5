// Shows long strings by the parts in which they differ, since their starts may be the same.
#pragma once

#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

/// Changes how `atoms` displays the long strings and lists among the values and results of
/// `operations`. Each keeps its start, and the places at which it first differs from the others.
void display_differences(const std::vector<Operation>& operations, AtomTable& atoms);

}  // namespace hindsight
