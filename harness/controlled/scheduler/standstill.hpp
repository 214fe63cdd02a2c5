// Explains a round in which no operation can finish.
#pragma once

#include <span>
#include <string>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

/// Whether some tasks wait, with no timeout, for locks that they hold among themselves.
bool has_lock_cycle(std::span<Task* const> tasks);

/// A line for each unfinished task: what it awaits, and who holds that. `tasks` has the finished
/// ones too, since they may have left a lock held.
std::string describe_standstill(std::span<Task* const> tasks, SharedRecord& shared);

}  // namespace hindsight
