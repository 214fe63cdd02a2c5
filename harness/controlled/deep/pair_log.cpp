#include "harness/controlled/deep/pair_log.hpp"

namespace hindsight {

bool PairLog::add_round(std::span<const Event> events) {
  constexpr std::uint64_t mixer = 0x9E3779B97F4A7C15;
  const std::size_t known = pairs_.size();
  ++round_;
  for (const Event& event : events) {
    if (event.size == 0) continue;
    Write& last = last_writes_[(event.address * mixer >> 32U) % last_writes_.size()];
    if (last.round == round_ && last.task != event.task &&
        conflict(last.footprint, event.footprint())) {
      pairs_.insert(last.pc * mixer + event.pc);
      last.round = 0;
    }
    if (event.writes()) last = {round_, event.footprint(), event.pc, event.task};
  }
  return pairs_.size() > known;
}

}  // namespace hindsight
