// `replay --debug`.
#pragma once

#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

/// Replaces this process with a worker that runs the stage on real threads, so that a debugger on
/// this process stops in the structure's code. Returns only by throwing.
[[noreturn]] void run_stage_in_foreground(const Structure& structure, const RunOptions& options,
                                          const Stage& stage, int status_without_failure);

}  // namespace hindsight
