// The compiled half of hindsight::check.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "checkers/base/text.hpp"
#include "checkers/check/key_checker.hpp"
#include "checkers/library/user_model.hpp"
#include "checkers/search/complete_order.hpp"
#include "checkers/witness/key_witness.hpp"

namespace hindsight::detail {
namespace {

std::string calls_text(const History& witness) {
  constexpr std::size_t most_shown = 20;
  const std::size_t left_out =
      witness.operations.size() - std::min(witness.operations.size(), most_shown);
  std::string text =
      left_out == 0 ? "" : fmt::format("\n  ({} not shown)", counted(left_out, "earlier call"));
  for (const Operation& op : std::span(witness.operations).subspan(left_out)) {
    text += fmt::format("\n  from {} {}: {}", op.call,
                        op.pending ? "on" : fmt::format("to {}", op.ret), describe(witness, op));
  }
  return text;
}

NumberedJudgement violation_of(const History& history, std::size_t stuck, CheckLimits limits) {
  limits.deadline = std::min(limits.deadline, CheckLimits::Clock::now() + longest_witness_search);
  const Witness witness = find_key_witness(history, stuck, limits);
  NumberedJudgement found{
      .verdict = Verdict::violation,
      .message = "not linearizable: " + witness.sentence + calls_text(witness.history),
      .witness = witness.origins};
  if (witness.impossible) found.impossible = witness.origins[*witness.impossible];
  for (const Operation& op : witness.alternatives)
    found.alternatives.push_back(UserModel::state_of_result(op).value());
  return found;
}

}  // namespace

NumberedJudgement judge(NumberedModel& model, std::chrono::nanoseconds timeout,
                        std::size_t max_memory) {
  const auto now = CheckLimits::Clock::now();
  const CheckLimits limits{
      .deadline = now + std::min(timeout, CheckLimits::Clock::time_point::max() - now),
      .bytes = max_memory};
  const UserModel user_model(model);
  const History history = user_model.history();
  std::vector<std::uint32_t> every_call(history.operations.size());
  std::iota(every_call.begin(), every_call.end(), 0);
  const KeyHistory key{.history = &history, .indices = every_call};

  KeyChecker checker;
  WriteOrder writes;
  const KeyVerdict answer = checker.check(key, limits, {}, &writes).answer;
  if (answer.verdict == Verdict::violation) return violation_of(history, answer.stuck, limits);
  if (answer.verdict == Verdict::unknown) {
    return {.message = fmt::format("unknown: reached the {} limit",
                                   answer.limit == Limit::memory ? "memory" : "time")};
  }
  NumberedJudgement found{.verdict = Verdict::linearizable, .message = "linearizable"};
  for (const PlacedOperation& placed : complete_order(checker.plain_problem(key), writes))
    found.order.push_back(placed.number);
  return found;
}

}  // namespace hindsight::detail
