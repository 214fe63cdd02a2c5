#include "harness/supervisor/runs/depth_limits.hpp"

#include <algorithm>

#include "workloads/long_script.hpp"
#include "workloads/plan.hpp"

namespace hindsight {
DepthLimits::DepthLimits(const Capabilities& can, const Workload& workload) {
  const bool wanted = workload.kind == WorkloadKind::swarm || workload.kind == WorkloadKind::soak;
  if (!wanted || can.model->is_users_object() || largest_round(workload, can).threads < 2) return;
  // Many values can pass through a collection that holds few.
  const std::uint32_t allowed = can.model->is_collection() ? key_limit : can.max_keys;
  most_keys_ =
      std::min({most_script_keys, allowed, workload.keys != 0 ? workload.keys : key_limit});
}

Depth DepthLimits::for_stage(const Stage& stage, const RunTotals& totals) const {
  const bool goes_deep =
      stage.scheduler->threading == Threading::sampled && stage.scenario == nullptr;
  return {.most_keys = goes_deep ? most_keys_ : 0,
          .work_before = totals.work,
          .checkpoints = checkpoints_,
          .may_skip_teardown = stage.depth.may_skip_teardown,
          .deep_work_before = totals.deep_work,
          .longest_torn_down = longest_torn_down_,
          .hurries_teardown = hurries_teardown_};
}

std::string DepthLimits::limit_teardown(std::uint32_t longest_setup, std::string_view because_it) {
  longest_torn_down_ = std::min(longest_torn_down_, longest_setup);
  return "validate() or the destructor " + std::string(because_it) +
         ", so the largest rounds did without them";
}

std::string DepthLimits::give_up_checkpoints() {
  checkpoints_ = false;
  return "a round that started from a checkpoint failed, and did not when it ran its own set-up, "
         "so later deep rounds each ran theirs";
}

}  // namespace hindsight
