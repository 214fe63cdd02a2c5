#include "checkers/check/legal_order.hpp"

#include <algorithm>

#include "checkers/check/key_checker.hpp"
#include "checkers/check/key_partition.hpp"
#include "checkers/search/complete_order.hpp"

namespace hindsight {

std::optional<std::vector<std::size_t>> find_legal_order(const History& history,
                                                         const CheckLimits& limits) {
  KeyPartition partition;
  KeyChecker checker;
  std::vector<PlacedOperation> placed;
  // An operation is listed, sorted and listed again. One key's also need an agenda of their own.
  constexpr std::size_t listed_bytes = 2 * sizeof(PlacedOperation) + sizeof(std::size_t);
  constexpr std::size_t completing_bytes = 384;
  const std::size_t held = history.operations.size() * listed_bytes;
  if (held > limits.bytes || !partition.split(history, {}, limits.bytes - held))
    return std::nullopt;
  CheckLimits left = limits;
  left.bytes -= std::min(left.bytes, held + partition.bytes());
  placed.reserve(history.operations.size());
  for (std::size_t index = 0; index < partition.size(); ++index) {
    const KeyHistory key = partition.history_of(index);
    WriteOrder writes;
    if (left.exceeded(0, key.size() * completing_bytes) != Limit::none ||
        checker.check(key, left, {}, &writes).answer.verdict != Verdict::linearizable) {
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
