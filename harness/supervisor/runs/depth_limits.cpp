#include "harness/supervisor/runs/depth_limits.hpp"

#include <algorithm>

#include "workloads/long_script.hpp"
#include "workloads/plan.hpp"

namespace hindsight {

Depth first_depth(const Capabilities& can, const Workload& workload) {
  Depth depth{.hurries_teardown = true};
  const bool wanted = workload.kind == WorkloadKind::swarm || workload.kind == WorkloadKind::soak;
  if (!wanted || can.model->is_users_object() || largest_round(workload, can).threads < 2)
    return depth;
  // Many values can pass through a collection that holds few.
  const std::uint32_t allowed = can.model->is_collection() ? key_limit : can.max_keys;
  depth.most_keys =
      std::min({most_script_keys, allowed, workload.keys != 0 ? workload.keys : key_limit});
  return depth;
}

}  // namespace hindsight
