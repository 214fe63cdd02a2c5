// How deep a run's rounds may go, and the failures of deep rounds that are no findings.
#pragma once

#include <optional>
#include <string>

#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

class DepthLimits {
 public:
  DepthLimits(const Capabilities& can, const Workload& workload);

  /// For the next stage, after the run's `totals` so far.
  [[nodiscard]] Depth for_stage(const Stage& stage, const RunTotals& totals) const;

  /// The docs promise at most 1,024 keys unless the user asks for more, so an adapter with a fixed
  /// table need not state a limit. If a deep round had more, and fails on one thread too, this
  /// lowers the limit and returns a note. `run` runs a stage.
  std::optional<std::string> excuse_as_full(const StageResult& failed, const RunOptions& options,
                                            const StageRunner& run);

  /// For a failure from a checkpoint that a new process did not repeat. Returns a note.
  std::string give_up_checkpoints();

 private:
  Capabilities can_;
  std::uint32_t most_keys_ = 0;
  std::uint32_t promised_keys_;  // that the structure must cope with
  bool checkpoints_ = true;
};

}  // namespace hindsight
