// Scenarios that come from files rather than from a seed.
#pragma once

#include "checkers/history/history.hpp"
#include "workloads/capabilities.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

/// The calls of `history`, thread by thread, after a set-up that builds its initial contents. Keys
/// and values that a structure might not accept are renamed, keeping their order.
Scenario scenario_of(const History& history, const Capabilities& can);

/// `scenario`, after steps that build the initial contents of its history, as a soak's phase has.
Scenario from_empty(Scenario scenario, const History& history, const Capabilities& can);

/// Makes `scenario` one that the structure may run: its only writer becomes thread 0, and it gets
/// the closing calls that it lacks. Throws InputError if the scenario needs an operation that the
/// structure lacks, or goes past one of its limits or restrictions.
void fit(Scenario& scenario, const Capabilities& can);

}  // namespace hindsight
