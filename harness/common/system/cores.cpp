#include "harness/common/system/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <thread>

namespace hindsight {

std::uint32_t available_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
    return std::max(1U, std::thread::hardware_concurrency());
  }
  return static_cast<std::uint32_t>(CPU_COUNT(&allowed));
}

std::vector<std::uint32_t> choose_cores(std::uint32_t count) {
  std::vector<std::uint32_t> chosen;
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return chosen;
  const auto own = static_cast<std::uint32_t>(std::max(0, sched_getcpu()));
  for (std::uint32_t step = 0; step < CPU_SETSIZE && chosen.size() < count; ++step) {
    const std::uint32_t core = (own + step) % CPU_SETSIZE;
    if (CPU_ISSET(core, &allowed)) chosen.push_back(core);
  }
  return chosen;
}

void confine_to(const std::vector<std::uint32_t>& cores) {
  if (cores.empty()) return;
  cpu_set_t chosen;
  CPU_ZERO(&chosen);
  for (const std::uint32_t core : cores) CPU_SET(core, &chosen);
  sched_setaffinity(0, sizeof chosen, &chosen);
}

void confine_to_cores(std::uint32_t count) {
  if (count < available_cores()) confine_to(choose_cores(count));
}

}  // namespace hindsight
