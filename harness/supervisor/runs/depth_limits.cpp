#include "harness/supervisor/runs/depth_limits.hpp"

#include <algorithm>

#include "workloads/family.hpp"

namespace hindsight {

Depth first_depth(const Capabilities& can, const Workload& workload) {
  Depth depth{.hurries_teardown = true};
  const bool wanted = workload.kind == WorkloadKind::swarm || workload.kind == WorkloadKind::soak;
  const std::unique_ptr<Family> family = family_of(can);
  const DeepRounds* deep = family->deep_rounds();
  if (!wanted || deep == nullptr || largest_round(workload, can).threads < 2) return depth;
  depth.most_keys = std::min(
      {most_script_keys, deep->most_keys(), workload.keys != 0 ? workload.keys : key_limit});
  return depth;
}

}  // namespace hindsight
