#include "harness/controlled/deep/pair_log.hpp"

#include <utility>

namespace hindsight {

bool PairLog::add_round(std::span<const Event> events) {
  constexpr std::uint64_t mixer = 0x9E3779B97F4A7C15;
  const std::size_t known = pairs_.size();
  ++round_;
  for (const Event& event : events) {
    Write& last = last_writes_[(event.address * mixer >> 32U) % last_writes_.size()];
    if (last.round == round_ && last.task != event.task &&
        conflict(last.footprint, event.footprint())) {
      const std::uint64_t pair = last.pc * mixer + event.pc;
      if (std::exchange(recent_[(pair * mixer >> 32U) % recent_.size()], pair) != pair)
        pairs_.insert(pair);
      last.round = 0;
    }
    // With no branch, which would often be mispredicted.
    const std::array targets{&unused_, &last};
    *targets[event.writes() && event.size > 0 ? 1 : 0] = {round_, event.footprint(), event.pc,
                                                          event.task};
  }
  return pairs_.size() > known;
}

}  // namespace hindsight
