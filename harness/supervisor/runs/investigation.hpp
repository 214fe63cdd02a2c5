// Turns a failed round into a finding: checks it again, explains it, saves it and shrinks it.
#pragma once

#include <string_view>

#include "harness/supervisor/stages/stage.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// One structure's run, as the parts of a session share it. All of it must outlive them.
struct RunContext {
  const Structure& structure;
  const RunOptions& options;
  Terminal& terminal;
};

struct Means {
  bool can_control = false;  ///< Whether controlled schedulers can run the structure.
  /// Of the budget and one hang timeout. Only a failure that timed out must keep within it.
  Duration time_left{};
};

/// Makes `result` the failure that `round` shows, or `unknown` if the round was said to be a
/// violation and is not.
void investigate(SavedRound round, const RunContext& context, Means means, RunResult& result);

/// Saves in the output folder, or else in the temporary one, with a warning. Returns an empty path
/// if both fail.
std::filesystem::path save_anywhere(const SavedRound& round, std::string_view tag,
                                    const RunContext& context);

}  // namespace hindsight
