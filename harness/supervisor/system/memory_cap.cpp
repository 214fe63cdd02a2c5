#include "harness/supervisor/system/memory_cap.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <utility>

namespace hindsight {

std::optional<std::size_t> room_under_memory_cap() {
  // In pages: all that is mapped comes first, and the data and stack come sixth. See proc(5).
  std::array<std::size_t, 6> pages{};
  std::ifstream statm("/proc/self/statm");
  for (std::size_t& count : pages) statm >> count;

  std::optional<std::size_t> room;
  for (const auto& [resource, pages_used] :
       {std::pair{RLIMIT_AS, pages[0]}, {RLIMIT_DATA, pages[5]}}) {
    rlimit cap{};
    if (getrlimit(resource, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY) continue;
    const std::size_t used = pages_used * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    const std::size_t left = cap.rlim_cur - std::min<std::size_t>(cap.rlim_cur, used);
    room = std::min(room.value_or(left), left);
  }
  return room;
}

}  // namespace hindsight
