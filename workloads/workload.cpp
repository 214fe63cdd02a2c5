#include "workloads/workload.hpp"

#include <algorithm>
#include <array>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

// In the order of WorkloadKind.
constexpr auto workloads = std::to_array<WorkloadInfo>({
    {WorkloadKind::swarm, "swarm", "Draws the sizes, keys and mix of operations afresh each round"},
    {WorkloadKind::uniform, "uniform", "Every key and every operation is equally likely"},
    {WorkloadKind::hot_key, "hot-key", "Nine operations in ten go to one key"},
    {WorkloadKind::zipf, "zipf", "The n-th most popular key is used 1/n as often as the first"},
    {WorkloadKind::read_heavy, "read-heavy", "Nine operations in ten are reads"},
    {WorkloadKind::churn, "churn", "Keys are added and erased, with few reads"},
    {WorkloadKind::ascending, "ascending", "All threads add keys at the high end, in rising order"},
    {WorkloadKind::grow_drain, "grow-drain", "Fills an empty structure, then empties it"},
    {WorkloadKind::soak, "soak", "One long-lived instance, checked phase by phase"},
});

}  // namespace

std::span<const WorkloadInfo> all_workloads() {
  return workloads;
}

std::string_view name_of(WorkloadKind kind) {
  return workloads.at(static_cast<std::size_t>(kind)).name;
}

WorkloadKind parse_workload(std::string_view name) {
  std::vector<std::string> names;
  for (const WorkloadInfo& workload : workloads) {
    if (workload.name == name) return workload.kind;
    names.emplace_back(workload.name);
  }
  throw InputError(unknown_name("workload", name, names));
}

}  // namespace hindsight
