// A schedule in a file's header. Each turn is a thread's number and a letter for each of its
// events.
#pragma once

#include "checkers/base/json.hpp"
#include "harness/common/protocol/schedule.hpp"
#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {

Json schedule_json(const Schedule& schedule);

/// Throws InputError if it is malformed.
Schedule read_schedule(const JsonFields& fields);

}  // namespace hindsight
