#include "harness/supervisor/reports/page/region.hpp"

#include <algorithm>
#include <numeric>

namespace hindsight {

Region::Region(const History& history, const Focus& focus, std::size_t limit) {
  const std::size_t total = history.operations.size();
  std::vector<std::size_t> by_call(total);
  std::iota(by_call.begin(), by_call.end(), 0);
  std::stable_sort(by_call.begin(), by_call.end(), [&](std::size_t a, std::size_t b) {
    return history.operations[a].call < history.operations[b].call;
  });

  std::vector<bool> chosen(total);
  std::size_t room = std::min(limit, total);
  const auto choose = [&](std::size_t index) {
    if (room == 0 || chosen[index]) return;
    chosen[index] = true;
    --room;
  };
  std::size_t middle = focus.at_end ? total : 0;
  if (focus.centre) {
    choose(*focus.centre);
    middle = static_cast<std::size_t>(std::find(by_call.begin(), by_call.end(), *focus.centre) -
                                      by_call.begin());
  }
  for (const std::size_t index : focus.kept) choose(index);
  for (std::size_t distance = 0; room > 0 && distance <= total; ++distance) {
    if (distance <= middle && middle - distance < total) choose(by_call[middle - distance]);
    if (middle + distance < total) choose(by_call[middle + distance]);
  }

  for (const std::size_t index : by_call) {
    if (!chosen[index]) continue;
    places_.emplace(index, indices_.size());
    indices_.push_back(index);
  }
}

std::optional<std::size_t> Region::place_of(std::size_t index) const {
  const auto found = places_.find(index);
  return found == places_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace hindsight
