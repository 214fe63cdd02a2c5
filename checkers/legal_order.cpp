#include "checkers/legal_order.hpp"

#include <algorithm>

#include "checkers/key_checker.hpp"
#include "checkers/key_partition.hpp"
#include "checkers/search/complete_order.hpp"

namespace hindsight {

std::optional<std::vector<std::size_t>> find_legal_order(const History& history,
                                                         const CheckLimits& limits) {
  KeyPartition partition;
  KeyChecker checker;
  std::vector<PlacedOperation> placed;
  partition.split(history);
  for (std::size_t index = 0; index < partition.size(); ++index) {
    const KeyHistory key = partition.history_of(index);
    WriteOrder writes;
    if (limits.exceeded(0, 0) != Limit::none ||
        checker.check(key, limits, {}, &writes).answer.verdict != Verdict::linearizable) {
      return std::nullopt;
    }
    for (const auto& [time, number] : complete_order(checker.plain_problem(key), writes)) {
      placed.push_back({time, key.indices[number]});
    }
  }
  // Each time lies within its operation's interval, so merging by time keeps every precedence.
  TimeSorter<PlacedOperation>().sort<&PlacedOperation::time>(placed);
  std::vector<std::size_t> order(placed.size());
  std::transform(placed.begin(), placed.end(), order.begin(), [](auto op) { return op.number; });
  return order;
}

}  // namespace hindsight
