// What an adapter forbids a scenario to do, beside its sizes.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "workloads/capabilities.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

/// What the scenario does that the structure does not allow, in some schedule: "calls 'erase' ...".
std::optional<std::string> broken_restriction(const Scenario& scenario, const Capabilities& can);

/// Whether a key may be present before the set-up. Empty if none is.
using MayBePresent = std::function<bool(std::int64_t key)>;

/// Drops the calls that the structure does not allow. An insert that might not be unique becomes an
/// erase or a read where it can. Of threads that add the same key, the first keeps its inserts.
void keep_restrictions(Scenario& scenario, const Capabilities& can,
                       const MayBePresent& at_first = {});

/// As `make_sequential`, less the calls that a collection does not allow on one thread.
void make_sequential(Scenario& scenario, const Capabilities& can);

}  // namespace hindsight
