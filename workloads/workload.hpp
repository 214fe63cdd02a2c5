// The workloads by name, and the sizes that a user may fix.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace hindsight {

enum class WorkloadKind : std::uint8_t {
  swarm,
  uniform,
  hot_key,
  zipf,
  read_heavy,
  churn,
  ascending,
  grow_drain,
  soak,
};

struct WorkloadInfo {
  WorkloadKind kind;
  std::string_view name;
  std::string_view description;
};

std::span<const WorkloadInfo> all_workloads();
std::string_view name_of(WorkloadKind kind);

/// Throws InputError, with a suggestion, for an unknown name.
WorkloadKind parse_workload(std::string_view name);

/// How large the rounds that a workload chooses may be. The more that a scheduler spends on each
/// step and each scenario, the smaller it wants them.
enum class Scale : std::uint8_t { full, mostly_small, tiny };

/// A size of 0 is left to the workload.
struct Workload {
  WorkloadKind kind = WorkloadKind::swarm;
  std::uint32_t threads = 0;
  std::uint32_t operations = 0;  ///< Per thread and round.
  std::uint32_t keys = 0;
  Scale scale = Scale::full;
};

}  // namespace hindsight
