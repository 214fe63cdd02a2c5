// One structure's run, as the parts of a session share it. They start workers and save rounds only
// through this, so a test can give them one that does neither.
#pragma once

#include <functional>
#include <string_view>

#include "harness/supervisor/stages/code_knowledge.hpp"
#include "harness/supervisor/stages/trial.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

struct RunContext {
  const Structure& structure;
  const RunOptions& options;
  Terminal& terminal;
  Trials trials;
  /// Has a fresh worker check the history of a user's own object, since only the plug-in has its
  /// model.
  std::function<Answer(const SavedRound&)> ask_model;
  /// Returns an empty path if the round could not be saved anywhere.
  std::function<std::filesystem::path(const SavedRound&, std::string_view tag)> save;
};

/// With real workers and files. The arguments must outlive it.
RunContext context_of(const Structure& structure, const RunOptions& options, Terminal& terminal,
                      CodeKnowledge& knowledge);

}  // namespace hindsight
