// What a run yields besides its verdict: the structure's output, the rounds that the checker could
// not decide, and the history that --save-history asks for.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "harness/supervisor/runs/run_context.hpp"

namespace hindsight {

class Byproducts {
 public:
  explicit Byproducts(const RunContext& context) : context_(context) {}

  /// Keeps the stage's output, and takes its last round if it ended well.
  void collect(StageResult& stage);
  /// Only the first few are read and saved.
  void save_undecided(const std::function<SavedRound()>& read_round);

  /// Tells the user, and writes the history. If that fails, so does a run that found nothing.
  void deliver(RunResult& result) const;

 private:
  const RunContext& context_;
  std::optional<SavedRound> last_round_;
  std::uint64_t printed_bytes_ = 0;
  std::string printed_;
  std::vector<std::string> undecided_files_;
};

}  // namespace hindsight
