// How deep a run's rounds may go, and what they do without.
#pragma once

#include <string>
#include <string_view>

#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

class DepthLimits {
 public:
  DepthLimits(const Capabilities& can, const Workload& workload);

  /// For the next stage, after the run's `totals` so far.
  [[nodiscard]] Depth for_stage(const Stage& stage, const RunTotals& totals) const;

  /// Rounds with a longer set-up will skip their teardown. Returns a note.
  std::string limit_teardown(std::uint32_t longest_setup, std::string_view because_it);
  /// From now on, a teardown gets the whole hang timeout.
  void stop_hurrying_teardown() { hurries_teardown_ = false; }

  /// For a failure from a checkpoint that a new process did not repeat. Returns a note.
  std::string give_up_checkpoints();

 private:
  std::uint32_t most_keys_ = 0;
  std::uint32_t longest_torn_down_ = Depth{}.longest_torn_down;
  bool hurries_teardown_ = true;
  bool checkpoints_ = true;
};

}  // namespace hindsight
