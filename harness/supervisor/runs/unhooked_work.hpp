// Finds out whether the hooks see the structure's own work, or only its adapter's.
//
// When a call gives another answer than it gave before, it has read something that changed. If the
// hooks saw no such read, the contents are kept by code that has none. A helper without hooks, such
// as an allocator or a hash function, decides no answer, and so does not count.
#pragma once

#include <span>
#include <string>

#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {

enum class OwnWork : std::uint8_t { unsure, hooked, unhooked };

/// Traces a few calls on one thread. `unhooked_parts` are as `parts_without_hooks` gives them.
OwnWork find_own_work(const Capabilities& can, std::span<const std::string> unhooked_parts,
                      const Trials& trials);

}  // namespace hindsight
