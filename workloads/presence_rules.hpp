// Keeps a scenario to `unique_inserts` and `present_erases`, under every schedule.
#pragma once

#include <functional>

#include "workloads/scenario.hpp"

namespace hindsight {

enum class Presence : std::uint8_t { absent, present, unknown };

/// Of a key before the set-up. If it is empty, all are absent.
using PresenceOf = std::function<Presence(std::int64_t key)>;

/// An insert or an erase that might break its limit becomes the opposite write, or a read, where it
/// can. Of threads that add the same key, or remove it, the first keeps its calls.
void keep_presence_rules(Scenario& scenario, const Capabilities& can, const PresenceOf& at_first);

}  // namespace hindsight
