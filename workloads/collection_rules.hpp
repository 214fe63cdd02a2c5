// What a scenario may ask of a collection: each thread keeps to its role, a push that cannot fail
// always has room, and every call that waits can finish, under any schedule.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "workloads/capabilities.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

/// How many values the collection may hold at some point.
struct Occupancy {
  std::int64_t least = 0;
  std::int64_t most = 0;

  /// For a step of a set-up.
  void apply(const Step& step, const Capabilities& can);
};

/// Drops the calls that break a rule, and returns why it dropped the first: "may wait for ever".
/// A thief never becomes thread 0. `at_first` is before the set-up.
std::optional<std::string> keep_collection_rules(Scenario& scenario, const Capabilities& can,
                                                 Occupancy at_first = {});

/// Gives it closing calls that take out what is left, or `most` values of that. A round ends at
/// the first that finds nothing.
void close_by_draining(Scenario& scenario, const Capabilities& can, std::size_t most,
                       Occupancy at_first = {});

/// The most values that it can be given with no call failing or waiting.
std::int64_t room_in(const Capabilities& can);

}  // namespace hindsight
