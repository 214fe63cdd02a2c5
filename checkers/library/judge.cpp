// The compiled half of hindsight::check.
#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "checkers/base/text.hpp"
#include "checkers/library/user_problem.hpp"
#include "checkers/search/complete_order.hpp"
#include "checkers/search/wing_gong.hpp"
#include "checkers/witness/reduction.hpp"

namespace hindsight::detail {
namespace {

using Calls = std::vector<Interval>;

Calls intervals_of(const NumberedModel& model) {
  Calls calls;
  for (const NumberedCall& call : model.calls()) {
    const auto number = static_cast<std::uint32_t>(calls.size());
    if (!call.pending && call.returned < call.called) {
      throw std::invalid_argument(fmt::format("call {} returned before it was made", number));
    }
    calls.push_back({call.called, call.returned, number, call.pending, call.reads});
  }
  return calls;
}

/// As `cut_tail` does for an excerpt.
Calls up_to_return(const Agenda& agenda, std::size_t finished) {
  Calls head;
  for (Rank rank = 0; rank < agenda.size(); ++rank) {
    Interval call = agenda[rank];
    call.pending = rank >= finished;
    const bool may_matter =
        !call.observes && call.call <= agenda[static_cast<Rank>(finished - 1)].deadline;
    if (!call.pending || may_matter) head.push_back(call);
  }
  return head;
}

class UserJudge {
 public:
  UserJudge(NumberedModel& model, const CheckLimits& limits)
      : model_(model), problem_(model), limits_(limits) {}

  NumberedJudgement judge() {
    const Calls calls = intervals_of(model_);
    WriteOrder writes;
    const KeyVerdict answer = search(calls, &writes);
    found_.verdict = answer.verdict;
    if (answer.verdict == Verdict::linearizable) {
      for (const PlacedOperation& placed : complete_order(problem_, writes))
        found_.order.push_back(placed.number);
      found_.message = "linearizable";
    } else if (answer.verdict == Verdict::violation) {
      find_evidence(calls, answer.stuck);
    } else {
      found_.message = fmt::format("unknown: reached the {} limit",
                                   answer.limit == Limit::memory ? "memory" : "time");
    }
    return std::move(found_);
  }

 private:
  KeyVerdict search(const Calls& calls, WriteOrder* order = nullptr) {
    problem_.load(calls);
    return wing_gong_.search(problem_, limits_, order);
  }

  [[nodiscard]] bool is_out_of_time() const { return limits_.exceeded(0, 0) != Limit::none; }

  void find_evidence(const Calls& calls, std::uint32_t stuck) {
    constexpr auto longest_search = std::chrono::seconds(10);
    limits_.deadline = std::min(limits_.deadline, CheckLimits::Clock::now() + longest_search);
    Agenda agenda;
    agenda.load(calls);
    Rank guess = 0;
    while (agenda[guess].number != stuck) ++guess;
    const FailingPrefix prefix = shortest_failing_prefix(
        agenda.finished(), guess + 1,
        [&](std::size_t finished) { return search(up_to_return(agenda, finished)).verdict; });
    Calls witness = up_to_return(agenda, prefix.length);
    if (prefix.is_shortest) {
      const std::uint32_t culprit = witness[prefix.length - 1].number;
      found_.impossible = culprit;
      find_alternatives(witness, culprit);
      drop_needless(
          witness, [&](const Interval& call) { return call.observes && call.number != culprit; },
          [&](const Calls& rest) { return search(rest).verdict == Verdict::violation; },
          [&] { return is_out_of_time(); });
    }
    TimeSorter<Interval>().sort<&Interval::call>(witness);
    for (const Interval& call : witness) found_.witness.push_back(call.number);
    found_.message = "not linearizable" + culprit_text() + witness_text(witness);
  }

  void find_alternatives(const Calls& calls, std::uint32_t culprit) {
    constexpr std::size_t most_tried = 32;
    problem_.watched = culprit;
    search(calls);
    std::vector<State> tried;
    for (const State state : problem_.states_tried) {
      const auto is_alike = [&](State other) {
        return model_.answers_alike(culprit, state, other);
      };
      if (tried.size() == most_tried || is_out_of_time()) break;
      if (std::any_of(tried.begin(), tried.end(), is_alike)) continue;
      tried.push_back(state);
      problem_.answer_as_in = state;
      if (search(calls).verdict == Verdict::linearizable) found_.alternatives.push_back(state);
    }
    problem_.watched.reset();
  }

  [[nodiscard]] std::string call_text(std::size_t call, bool with_output) const {
    std::string text = fmt::format("call {}", call);
    if (const std::string input = model_.input_text(call); !input.empty()) text += ", " + input;
    if (const std::string output = with_output ? model_.output_text(call, {}) : ""; !output.empty())
      text += " -> " + output;
    return printable(abbreviated(text, 200));
  }

  [[nodiscard]] std::string culprit_text() const {
    if (!found_.impossible) return {};
    std::vector<std::string> outputs;
    for (const StateNumber state : found_.alternatives) {
      const std::string output = model_.output_text(*found_.impossible, state);
      if (!output.empty()) outputs.push_back(printable(abbreviated(output)));
    }
    return fmt::format(
        ": no order explains {}{}", call_text(*found_.impossible, true),
        outputs.empty() ? "" : "; it could have returned " + joined(outputs, " or "));
  }

  [[nodiscard]] std::string witness_text(const Calls& witness) const {
    constexpr std::size_t most_shown = 20;
    const std::size_t left_out = witness.size() - std::min(witness.size(), most_shown);
    std::string text =
        left_out == 0 ? "" : fmt::format("\n  ({} not shown)", counted(left_out, "earlier call"));
    for (const Interval& call : std::span(witness).subspan(left_out)) {
      text += fmt::format("\n  from {} {}: {}", call.call,
                          call.pending ? "on" : fmt::format("to {}", call.deadline),
                          call_text(call.number, !call.pending));
    }
    return text;
  }

  NumberedModel& model_;
  UserProblem problem_;
  CheckLimits limits_;
  WingGong wing_gong_;
  NumberedJudgement found_;
};

}  // namespace

NumberedJudgement judge(NumberedModel& model, std::chrono::nanoseconds timeout,
                        std::size_t max_memory) {
  const auto now = CheckLimits::Clock::now();
  const auto deadline = now + std::min(timeout, CheckLimits::Clock::time_point::max() - now);
  return UserJudge(model, {.deadline = deadline, .bytes = max_memory}).judge();
}

}  // namespace hindsight::detail
