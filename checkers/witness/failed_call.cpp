#include "checkers/witness/failed_call.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace hindsight {
namespace {

constexpr std::size_t most_calls_tried = 256;
/// So that one hard search does not take the time of all the others.
constexpr std::uint64_t least_steps_per_try = 1'000'000;
constexpr std::uint64_t steps_per_operation = 1000;

/// The history as it stood at the time `end`: on the violation's key alone, unless calls span keys.
History head_of(const History& history, const CheckResult& violation, Time end) {
  History head = empty_like(history);
  head.initial = history.initial;
  head.lists = history.lists;
  for (Operation op : history.operations) {
    if (op.call > end || (!violation.has_multikey_operations && op.key != violation.key)) continue;
    if (op.ret > end) {
      op.pending = true;
      op.result = Atom::missing;
    }
    head.operations.push_back(op);
  }
  return head;
}

/// Those that write what `culprit` saw come first, and otherwise the latest.
std::vector<const FailedWrite*> likeliest(const DroppedCalls& dropped, const CheckResult& violation,
                                          const Operation& culprit, Time end) {
  std::vector<const FailedWrite*> calls;
  for (const FailedWrite& call : dropped.writes) {
    if (call.op.call <= end && (violation.scope != Scope::key || call.op.key == violation.key))
      calls.push_back(&call);
  }
  const Atom seen = culprit.result == Atom::yes ? culprit.expect : culprit.result;
  std::ranges::sort(calls, std::greater(), [&](const FailedWrite* call) {
    return std::tuple(call->op.value == seen, call->op.call);
  });
  calls.resize(std::min(calls.size(), most_calls_tried));
  return calls;
}

/// Leaves `history` as it was.
Verdict verdict_with(const FailedWrite& call, History& history, const CheckLimits& limits) {
  std::vector<Operation>& operations = history.operations;
  const std::size_t size = operations.size();
  std::ptrdiff_t leftovers = 0;
  for (const Operation& op : std::span(operations).first(call.is_drain ? size : 0)) {
    if (op.key != call.op.key || only_observes(*history.model, op)) continue;
    leftovers += is_datum(op.value) ? 1 : (op.pending ? 0 : -1);
  }
  operations.insert(operations.end(),
                    static_cast<std::size_t>(std::max<std::ptrdiff_t>(1, leftovers)), call.op);
  const Verdict verdict = Checker().check(history, limits).verdict;
  operations.resize(size);
  return verdict;
}

ExplainingCall explanation(const History& history, const FailedWrite& call,
                           const Operation& culprit, Verdict whole) {
  const std::string premise = fmt::format(
      "{} on line {} says :fail, and was dropped. Had it taken effect, ",
      call.is_drain ? "the drain" : "the call " + describe_call(history, call.op), call.op.line);
  const bool explains_all = whole == Verdict::linearizable;
  const std::string outcome =
      explains_all
          ? "the history would be linearizable"
          : fmt::format("it would explain the result on line {}{}", culprit.line,
                        whole == Verdict::violation ? ", though the history would still fail" : "");
  return {call.op.line, explains_all,
          premise + outcome +
              ". If the client cannot know that a call had no effect, record it as :info"};
}

}  // namespace

std::optional<ExplainingCall> find_explaining_call(const History& history,
                                                   const DroppedCalls& dropped,
                                                   const CheckResult& violation,
                                                   const Witness& witness,
                                                   const CheckLimits& limits) {
  // Two copies, either of which may be growing.
  const std::size_t copies_bytes = 4 * (history.bytes() - history.atoms.bytes());
  if (dropped.writes.empty() || violation.scope == Scope::result || copies_bytes > limits.bytes)
    return std::nullopt;
  CheckLimits left = limits;
  left.bytes -= copies_bytes;
  left.steps =
      std::min(left.steps, least_steps_per_try + steps_per_operation * history.operations.size());

  const Operation& culprit =
      history
          .operations[witness.impossible ? witness.origins[*witness.impossible] : violation.stuck];
  if (likeliest(dropped, violation, culprit, latest_time).empty()) return std::nullopt;
  Time end = culprit.ret;
  History head = head_of(history, violation, end);
  // A call explains the result only if the head fails without it.
  if (!witness.impossible || Checker().check(head, left).verdict != Verdict::violation)
    head = head_of(history, violation, end = latest_time);

  History whole = history;
  std::optional<ExplainingCall> found;
  for (const FailedWrite* call : likeliest(dropped, violation, culprit, end)) {
    if (left.exceeded(0, 0) != Limit::none) break;
    if (verdict_with(*call, head, left) != Verdict::linearizable) continue;
    const Verdict verdict = verdict_with(*call, whole, left);
    if (verdict == Verdict::linearizable) return explanation(history, *call, culprit, verdict);
    if (!found && witness.impossible) found = explanation(history, *call, culprit, verdict);
  }
  return found;
}

}  // namespace hindsight
