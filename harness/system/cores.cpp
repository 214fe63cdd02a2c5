#include "harness/system/cores.hpp"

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

void confine_to_cores(std::uint32_t count) {
  cpu_set_t allowed;
  if (count >= available_cores() || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t chosen;
  CPU_ZERO(&chosen);
  for (auto core = static_cast<std::size_t>(std::max(0, sched_getcpu())); count > 0; ++core) {
    if (!CPU_ISSET(core % CPU_SETSIZE, &allowed)) continue;
    CPU_SET(core % CPU_SETSIZE, &chosen);
    --count;
  }
  sched_setaffinity(0, sizeof chosen, &chosen);
}

}  // namespace hindsight
