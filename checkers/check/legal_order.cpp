#include "checkers/check/legal_order.hpp"

#include <algorithm>

#include "checkers/check/key_checker.hpp"
#include "checkers/collections/batches.hpp"
#include "checkers/multikey/whole_map.hpp"
#include "checkers/search/complete_order.hpp"
#include "checkers/sweeps/key_partition.hpp"

namespace hindsight {
namespace {

std::optional<std::vector<std::size_t>> order_across_keys(const History& history,
                                                          KeyPartition& partition,
                                                          CheckLimits limits) {
  // Each state is a copy of the contents, so only a short search is worth its memory.
  constexpr std::size_t most_bytes = std::size_t{256} << 20U;
  limits.bytes = std::min(limits.bytes, most_bytes);
  limits.steps = std::min<std::uint64_t>(limits.steps, 1'000'000 + 200 * history.operations.size());
  Projection projection;
  if (has_weak_operation(history) || !projection.load(history, partition, 1, limits.bytes) ||
      projection.malformation())
    return std::nullopt;
  WholeMap problem(history, projection);
  WriteOrder writes;
  if (WingGong().search(problem, limits, &writes).verdict != Verdict::linearizable)
    return std::nullopt;
  std::vector<std::size_t> order;
  for (const PlacedOperation& placed : complete_order(problem, writes))
    order.push_back(placed.number);
  return order;
}

/// `guess_again` is called with a key that has no order. It may change the pending batches of
/// `history`, and says whether it did.
template <class GuessAgain>
std::optional<std::vector<std::size_t>> order_as_guessed(const History& history,
                                                         const CheckLimits& limits,
                                                         const GuessAgain& guess_again) {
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
  if ((partition.traits() & beyond_one_key) != 0)
    return order_across_keys(history, partition, left);
  placed.reserve(history.operations.size());
  for (std::size_t index = 0; index < partition.size(); ++index) {
    const KeyHistory key = partition.history_of(index);
    WriteOrder writes;
    if (left.exceeded(0, key.size() * completing_bytes) != Limit::none) return std::nullopt;
    const auto judge = [&] {
      writes.clear();
      return checker.check(key, left, {}, &writes).answer.verdict;
    };
    for (Verdict verdict = judge(); verdict != Verdict::linearizable; verdict = judge()) {
      if (verdict == Verdict::unknown || !guess_again(key.key)) return std::nullopt;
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

}  // namespace

bool has_weak_operation(const History& history) {
  if (history.promises.is_weak_collection() || history.promises.is_cache()) return true;
  const OpSet weak = history.promises.weak;
  return weak.bits != 0 && std::ranges::any_of(history.operations, [&](const Operation& op) {
           return weak.has(op.kind);
         });
}

std::optional<std::vector<std::size_t>> find_legal_order(const History& history,
                                                         const CheckLimits& limits) {
  if (history.promises.is_cache()) return std::nullopt;
  if (!has_batches(history))
    return order_as_guessed(history, limits, [](Atom /*key*/) { return false; });
  if (has_weak_operation(history) || first_overlong_batch(history) ||
      history.bytes() > limits.bytes)
    return std::nullopt;
  History guessed = history;
  CheckLimits left = limits;
  left.bytes -= history.bytes();
  int guesses = 0;
  return order_as_guessed(guessed, left, [&](Atom key) {
    return ++guesses < most_guesses && next_guess(guessed, key);
  });
}

}  // namespace hindsight
