#include "harness/controlled/scheduler/processors.hpp"

#include <sys/sysinfo.h>

#include <array>

#include "workloads/random.hpp"

namespace hindsight {

void Processors::start() {
  sched_getaffinity(0, sizeof default_affinity_, &default_affinity_);
  present_ = default_affinity_;
  const auto count = static_cast<std::size_t>(get_nprocs_conf());
  for (std::size_t number = 0; number < count; ++number) CPU_SET(number, &present_);
}

void Processors::start_round(std::uint64_t seed) {
  constexpr std::array policies{Policy::spread, Policy::crowd, Policy::migrate, Policy::migrate};
  Random random(seed, 5);
  policy_ = policies.at(random.below(policies.size()));
  seed_ = random.next();
  uses_ = 0;
}

bool Processors::exist(const cpu_set_t& set) const {
  cpu_set_t both;
  CPU_AND(&both, &set, &present_);
  return CPU_COUNT(&both) > 0;
}

cpu_set_t Processors::affinity_of(const Task& task) const {
  cpu_set_t allowed = task.placement.affinity.value_or(default_affinity_);
  CPU_AND(&allowed, &allowed, &present_);
  return allowed;
}

int Processors::processor_of(Task& task) {
  Placement& placement = task.placement;
  if (policy_ == Policy::migrate) {
    // By the thread's own history, so that another schedule of the scenario has the same moves.
    if (Random(seed_ + task.id, placement.queries++).one_in(3)) ++placement.migrations;
    ++uses_;
  }
  const bool takes_second = policy_ != Policy::crowd && (task.id + placement.migrations) % 2 == 1;
  const cpu_set_t allowed = affinity_of(task);
  int skipped = takes_second && CPU_COUNT(&allowed) > 1 ? 1 : 0;
  for (std::size_t number = 0; number < CPU_SETSIZE; ++number) {
    if (CPU_ISSET(number, &allowed) && skipped-- == 0) return static_cast<int>(number);
  }
  return 0;
}

}  // namespace hindsight
