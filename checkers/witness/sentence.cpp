#include "checkers/witness/sentence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

std::string alternatives_clause(const Witness& witness) {
  constexpr std::size_t most_shown = 6;
  const std::size_t count = witness.alternatives.size();
  if (count == 0) return "which no order of the operations explains";
  std::vector<std::string> results;
  for (const Operation& op : std::span(witness.alternatives).first(std::min(count, most_shown))) {
    results.push_back(describe_result(witness.history, op));
  }
  if (count > most_shown + 1)
    results.push_back(fmt::format("one of {} others", count - most_shown));
  if (count == most_shown + 1)
    results.push_back(describe_result(witness.history, witness.alternatives.back()));
  std::string list = results.back();
  results.pop_back();
  if (!results.empty()) list = joined(results, ", ") + " or " + list;
  return witness.has_every_alternative
             ? "but had to return " + list
             : "which no order of the operations explains; it could have returned " + list;
}

std::string what_was_impossible(const Witness& witness, const Operation& op) {
  if (op.result == Atom::missing) {
    return fmt::format("returned, but no order of the operations has {} for it",
                       witness.history.model->signature(op.kind).needs);
  }
  const std::string result = describe_result(witness.history, op);
  if (result.empty()) return "returned a result that no order of the operations explains";
  return fmt::format("returned {}, {}", result, alternatives_clause(witness));
}

/// For a get that returned a value: where that copy came from, if that shows what is wrong.
std::string fate_of_copy(const History& history, const Excerpt& key, const Operation& get) {
  std::vector<const Operation*> writers;
  for (const auto& [op, origin] : key.items) {
    if (op.value == get.result && op.version == get.version && !key.only_observes(op))
      writers.push_back(&op);
  }
  const bool is_initial =
      key.initial && key.initial->value == get.result && key.initial->version == get.version;
  if (writers.empty() && !is_initial) {
    return fmt::format("nothing wrote {} to {}", describe_result(history, get),
                       describe_key(history, get.key));
  }
  if (writers.size() + (is_initial ? 1 : 0) > 1) return {};
  if (!is_initial && writers[0]->call > get.ret) {
    return describe_call(history, *writers[0]) + " had not been called yet";
  }
  const Excerpt::Item* newer = last_write_before(key, get);
  if (newer == nullptr || !key.model->has_guarded_writes) return {};
  if (!is_initial && (writers[0]->pending || writers[0]->ret >= newer->op.call)) return {};
  return fmt::format(
      "{} had already replaced {}", describe_call(history, newer->op),
      is_initial ? "the initial value" : "the copy from " + describe_call(history, *writers[0]));
}

std::string reason_for(const History& history, const Excerpt& key, const Operation& op,
                       std::size_t origin) {
  const Signature& signature = key.signature(op);
  if (key.model->holds == Holds::string || key.model->holds == Holds::opaque) return {};
  if (key.model->holds_copies() && signature.returns_value() && is_datum(op.result)) {
    if (std::string fate = fate_of_copy(history, key, op); !fate.empty()) return fate;
  }
  const Excerpt::Item* last = last_write_before(key, op);
  const auto could_come_between = [&](const Excerpt::Item& item) {
    return &item != last && item.origin != origin && !key.only_observes(item.op) &&
           item.op.call <= op.ret &&
           (last == nullptr || item.op.pending || item.op.ret >= last->op.call);
  };
  if (std::any_of(key.items.begin(), key.items.end(), could_come_between)) return {};
  if (last == nullptr) {
    const std::string name = describe_key(history, op.key);
    return key.initial ? fmt::format("{} was still as the history began", name)
                       : "nothing had written to " + name;
  }
  // That write is the whole reason only if it decides the state, whatever came before it.
  if (!key.model->has_guarded_writes && key.model->state_left_by(last->op).value == Atom::missing)
    return {};
  return describe_call(history, last->op) + " had returned, and no other write could come between";
}

}  // namespace

const Excerpt::Item* last_write_before(const Excerpt& excerpt, const Operation& op) {
  const Excerpt::Item* last = nullptr;
  for (const Excerpt::Item& item : excerpt.items) {
    if (item.op.pending || item.op.ret >= op.call) break;
    const bool may_have_done_nothing =
        item.op.result == Atom::missing && excerpt.signature(item.op).adds_if_absent();
    if (excerpt.only_observes(item.op) || may_have_done_nothing) continue;
    if (last == nullptr || item.op.call >= last->op.call) last = &item;
  }
  return last;
}

std::string sentence_for(const Witness& witness, const Excerpt* key) {
  const History& history = witness.history;
  if (!witness.impossible) {
    return fmt::format("No order of the operations on {} explains their results",
                       describe_key(history, history.operations.front().key));
  }
  const Operation& op = history.operations[*witness.impossible];
  const std::string reason =
      key == nullptr ? "" : reason_for(history, *key, op, witness.origins[*witness.impossible]);
  return fmt::format("{} {}{}{}", describe_call(history, op), what_was_impossible(witness, op),
                     reason.empty() ? "" : ": ", reason);
}

}  // namespace hindsight
