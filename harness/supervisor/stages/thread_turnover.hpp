// Real threads are new in each round, as controlled ones are, but static variables are not put back
// between their rounds. So a structure that numbers its threads, and never takes a number back,
// runs out of them. That is a limit of the structure, and not a finding.
#pragma once

#include <functional>

#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

/// Runs the stage. If it fails after threads have come and gone, and also fails when they run one
/// at a time, it runs again with threads that are kept, and that result stands.
StageResult allowing_for_thread_turnover(const Stage& stage,
                                         const std::function<StageResult(const Stage&)>& run);

}  // namespace hindsight
