// On which machines a failure was shown.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/common/protocol/schedule.hpp"
#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {

/// What searches of a failure's scenario showed under other memory models than its round's.
struct OtherMachines {
  MemoryModels fails_under;
  MemoryModels passes_under;
  std::uint64_t schedules_passed = 0;  ///< Under all of those together.
};

/// The names for `--machine`, or the titles, of those among `models`. The plainest comes first.
std::vector<std::string> machines_among(MemoryModels models,
                                        std::string_view MemoryModelKind::*text);

/// Only "sequential" if any will do, and none if only C++20 allows it. `schedule` is null for a
/// failure on real threads, which this machine showed.
std::vector<std::string> machines_that_fail(const Schedule* schedule, const OtherMachines& others);

/// Adds to a failure file's "failure".
void write_machines(const Schedule* schedule, const OtherMachines& others, Json& failure);
/// Throws InputError if it is malformed.
OtherMachines read_machines(const JsonFields& failure);

/// Returns the name. Throws InputError if `--machine` does not take it.
std::string parse_machine(const std::string& name);

}  // namespace hindsight
