#include "checkers/witness/alternatives.hpp"

#include <algorithm>
#include <set>

#include "checkers/check/legal_order.hpp"

namespace hindsight {
namespace {

using Answer = std::pair<Atom, std::int64_t>;  // a result and its version

/// All that the operation could conceivably return, latest writes first.
std::vector<Answer> conceivable_answers(const Excerpt& excerpt, const Operation& op) {
  if (is_boolean(op.result)) return {{boolean_atom(op.result == Atom::no), 0}};
  std::vector<Answer> answers;
  std::set<Answer> listed{{op.result, op.version}};
  const auto list = [&](Atom value, std::int64_t version) {
    if (listed.emplace(value, version).second) answers.emplace_back(value, version);
  };
  list(Atom::null, 0);
  std::for_each(excerpt.items.rbegin(), excerpt.items.rend(), [&](const Excerpt::Item& item) {
    if (item.op.value != Atom::missing) list(item.op.value, item.op.version);
  });
  if (excerpt.initial) list(excerpt.initial->value, excerpt.initial->version);
  return answers;
}

/// Strings can be built in too many ways to list. This is the one that the get would see if it
/// came last in a legal order of the others.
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
    if (op.kind == OpKind::put) text.clear();
    text += text_of(op.value);
  }
  return history.atoms.string(text);
}

}  // namespace

void find_alternatives(Excerpt whole, Excerpt tail, ExcerptJudge& judge, const CheckLimits& limits,
                       Witness& witness) {
  Operation op = whole.items[whole.finished() - 1].op;
  if (whole.model == ModelKind::append_map) {
    if (const auto text = one_possible_string(whole, limits, witness.history)) {
      op.result = *text;
      witness.alternatives.push_back(op);
    }
    return;
  }
  // What the tail rules out is impossible, and there are few answers that it could allow.
  const std::vector<Answer> answers = conceivable_answers(tail, op);
  const auto verdict_on = [&](Excerpt& excerpt) {
    excerpt.items[excerpt.finished() - 1].op = op;
    return judge.judge_briefly(excerpt);
  };
  constexpr std::size_t most_work = 2'000'000;
  std::size_t work = 0;
  witness.has_every_alternative = true;
  for (const Answer& answer : answers) {
    std::tie(op.result, op.version) = answer;
    // With no result at all the excerpt passes, so a lone answer needs no test.
    Verdict verdict = answers.size() == 1 ? Verdict::linearizable : Verdict::unknown;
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
