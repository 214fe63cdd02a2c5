#include "checkers/witness/alternatives.hpp"

#include <algorithm>
#include <set>

#include "checkers/check/legal_order.hpp"
#include "checkers/witness/reachable_results.hpp"

namespace hindsight {
namespace {

using Answer = std::pair<Atom, std::int64_t>;  // a result and its version

/// All that the operation could return, if that is a Boolean or a copy. Latest writes come first.
std::vector<Answer> conceivable_answers(const Excerpt& excerpt, const Operation& op) {
  if (is_boolean(op.result)) return {{boolean_atom(op.result == Atom::no), 0}};
  std::vector<Answer> answers;
  std::set<Answer> listed{{op.result, op.version}};
  const auto list = [&](Atom value, std::int64_t version) {
    if (listed.emplace(value, version).second) answers.emplace_back(value, version);
  };
  if (!excerpt.signature(op).adds_if_absent()) list(Atom::null, 0);
  std::for_each(excerpt.items.rbegin(), excerpt.items.rend(), [&](const Excerpt::Item& item) {
    if (item.op.value != Atom::missing) list(item.op.value, item.op.version);
  });
  if (excerpt.initial) list(excerpt.initial->value, excerpt.initial->version);
  return answers;
}

/// Appends can build too many strings to list, so this gives just one: the string that the read
/// would see if it came last in a legal order of the other operations.
std::optional<Atom> one_possible_string(Excerpt others, const CheckLimits& limits,
                                        History& history) {
  if (history.atoms.bytes() > limits.bytes) return std::nullopt;  // a new atom copies the table
  others.items.erase(others.items.begin() + static_cast<std::ptrdiff_t>(others.finished() - 1));
  others.copy_to(history);
  const auto order = find_legal_order(history, limits);
  if (!order) return std::nullopt;
  const auto text_of = [&](Atom atom) { return history.atoms.as_string(atom).value_or(""); };
  std::string text(others.initial ? text_of(others.initial->value) : "");
  for (const std::size_t index : *order) {
    const Operation& op = history.operations[index];
    if (others.signature(op).effect == Effect::adds) text.clear();
    text += text_of(op.value);
  }
  return history.atoms.string(text);
}

/// The answers to try for the tail's last operation. False if there may be others.
bool list_answers(const Excerpt& tail, const Operation& op, ExcerptJudge& judge, CheckLimits limits,
                  History& history, std::vector<Answer>& answers) {
  if (is_boolean(op.result) || tail.model->holds_copies()) {
    answers = conceivable_answers(tail, op);
    return true;
  }
  limits.steps = judge.brief_steps(tail);
  const ReachableResults reachable = reachable_results(tail, history.atoms, limits);
  for (const Atom result : reachable.results) answers.emplace_back(result, 0);
  return reachable.is_complete;
}

}  // namespace

void find_alternatives(Excerpt whole, Excerpt tail, ExcerptJudge& judge, const CheckLimits& limits,
                       Witness& witness) {
  Operation op = whole.items[whole.finished() - 1].op;
  if (op.result == Atom::missing) return;  // it could only have not returned
  if (whole.model->holds == Holds::string) {
    if (const auto text = one_possible_string(whole, limits, witness.history)) {
      op.result = *text;
      witness.alternatives.push_back(op);
    }
    return;
  }
  // The tail asks less than the whole, so an answer that it rules out is impossible. It is also
  // shorter, so it has fewer answers to try, and is tried first.
  std::vector<Answer> answers;
  const bool is_complete = list_answers(tail, op, judge, limits, witness.history, answers);
  const auto verdict_on = [&](Excerpt& excerpt) {
    excerpt.items[excerpt.finished() - 1].op = op;
    return judge.judge_briefly(excerpt);
  };
  constexpr std::size_t most_work = 2'000'000;
  std::size_t work = 0;
  witness.has_every_alternative = is_complete;
  for (const Answer& answer : answers) {
    std::tie(op.result, op.version) = answer;
    // The excerpt passes without this result, so some answer must do. A lone one needs no test.
    Verdict verdict = is_complete && answers.size() == 1 ? Verdict::linearizable : Verdict::unknown;
    if (verdict == Verdict::unknown && work < most_work) {
      const bool is_ruled_out = verdict_on(tail) == Verdict::violation;
      verdict = is_ruled_out ? Verdict::violation : verdict_on(whole);
      work += tail.items.size() + (is_ruled_out ? 0 : whole.items.size());
    }
    if (verdict == Verdict::linearizable) witness.alternatives.push_back(op);
    if (verdict == Verdict::unknown) witness.has_every_alternative = false;
  }
}

}  // namespace hindsight
