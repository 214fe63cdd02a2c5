#include "harness/controlled/deep/pair_log.hpp"

#include <algorithm>
#include <utility>

namespace hindsight {

bool PairLog::add_round(std::span<const Event> events) {
  constexpr std::uint64_t mixer = 0x9E3779B97F4A7C15;
  const std::size_t known = pairs_.size();
  const std::uint64_t first = events_seen_ + 1;
  for (std::uint64_t number = first; const Event& event : events) {
    std::uint64_t& last = last_writes_[(event.address * mixer >> 32U) % last_writes_.size()];
    if (last >= first) {
      const Event& write = events[last - first];
      if (write.task != event.task && conflict(write.footprint(), event.footprint())) {
        const std::uint64_t pair = write.pc * mixer + event.pc;
        if (std::exchange(recent_[(pair * mixer >> 32U) % recent_.size()], pair) != pair)
          pairs_.insert(pair);
        last = 0;
      }
    }
    // With no branch, which would often be mispredicted.
    last = std::max(last, number++ * (event.writes() && event.size > 0 ? 1 : 0));
  }
  events_seen_ += events.size();
  return pairs_.size() > known;
}

}  // namespace hindsight
