#include "checkers/testing/agreement.hpp"

#include <cstdlib>
#include <stdexcept>

#include "checkers/check/key_checker.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/search/complete_order.hpp"
#include "checkers/sweeps/key_partition.hpp"
#include "checkers/testing/brute_force.hpp"

namespace hindsight::testing {
namespace {

bool completes_legally(const KeyHistory& key, const WriteOrder& writes) {
  KeyChecker checker;
  std::vector<std::size_t> order;
  try {
    for (const PlacedOperation& placed : complete_order(checker.plain_problem(key), writes)) {
      order.push_back(key.indices[placed.number]);
    }
  } catch (const std::logic_error&) {
    return false;
  }
  return is_legal_order(*key.history, order);
}

}  // namespace

std::uint64_t trial_count(std::uint64_t usual) {
  const char* effort = std::getenv("HINDSIGHT_TEST_EFFORT");
  return effort != nullptr ? usual * std::stoull(effort) : usual;
}

std::string disagreement(const ShapeOfSeed& shape_of, const KeyJudge& judge, std::uint64_t trials) {
  trials = trial_count(trials);
  KeyPartition partition;
  std::uint64_t violations = 0;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    HistoryShape shape = shape_of(seed);
    if (seed % 8 == 0) {
      shape.operations *= 3;
      shape.pending_percent /= 3;
    }
    shape.keys = 1;
    const History history = border_history(shape, seed);
    partition.split(history);
    const KeyHistory key = partition.history_of(0);
    const bool legal = brute_force_linearizable(history);
    WriteOrder order;
    if (judge(key, order) != (legal ? Verdict::linearizable : Verdict::violation)) {
      return (legal ? "it does not pass\n" : "it does not fail\n") + history_text(history);
    }
    if (legal && !completes_legally(key, order))
      return "its order is illegal for\n" + history_text(history);
    violations += legal ? 0 : 1;
  }
  const bool is_balanced = violations > trials / 20 && violations < trials * 19 / 20;
  return is_balanced ? "" : "one verdict is rare: " + std::to_string(violations) + " violations";
}

}  // namespace hindsight::testing
