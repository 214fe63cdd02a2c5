#include "harness/supervisor/runs/depth_limits.hpp"

#include <algorithm>

#include "workloads/family.hpp"
#include "workloads/plan.hpp"

namespace hindsight {

Depth first_depth(const Capabilities& can, const Workload& workload) {
  Depth depth{.hurries_teardown = true};
  const bool wanted = workload.kind == WorkloadKind::swarm || workload.kind == WorkloadKind::soak;
  if (!wanted || largest_round(workload, can).threads < 2) return depth;
  depth.most_keys = std::min(can.max_keys, workload.keys != 0 ? workload.keys : key_limit);
  depth.largest_script = family_of(can)->largest_script(depth.most_keys);
  // A user who fixes the keys wants rounds of about that size.
  if (workload.keys != 0)
    depth.largest_script =
        std::min(depth.largest_script, std::max(workload.keys, most_keys_unasked));
  return depth;
}

}  // namespace hindsight
