#include "checkers/witness/sentence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "checkers/base/text.hpp"
#include "checkers/witness/long_strings.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_shown = 6;  // alternatives

/// Why a result is impossible. In `wording`, {first} and {second} stand for the calls of `named`,
/// {result} for the result and {key} for the key. It is empty if no short reason is known.
struct Reason {
  std::string_view wording;
  std::vector<const Excerpt::Item*> named;
};

std::string alternatives_clause(const Witness& witness) {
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
  const std::string list = joined_with_or(results);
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
Reason fate_of_copy(const Excerpt& key, const Operation& get) {
  std::vector<const Excerpt::Item*> writers;
  for (const Excerpt::Item& item : key.items) {
    if (item.op.value == get.result && item.op.version == get.version &&
        !key.only_observes(item.op))
      writers.push_back(&item);
  }
  const bool is_initial =
      key.initial && key.initial->value == get.result && key.initial->version == get.version;
  if (writers.empty() && !is_initial) return {"nothing wrote {result} to {key}"};
  if (writers.size() + (is_initial ? 1 : 0) > 1) return {};
  if (!is_initial && writers[0]->op.call > get.ret)
    return {"{first} had not been called yet", writers};
  const Excerpt::Item* newer = last_write_before(key, get);
  if (newer == nullptr || !key.model->has_guarded_writes) return {};
  if (is_initial) return {"{first} had already replaced the initial value", {newer}};
  if (writers[0]->op.pending || writers[0]->op.ret >= newer->op.call) return {};
  return {"{first} had already replaced the copy from {second}", {newer, writers[0]}};
}

/// Appending takes nothing away. So a read holds each piece that was written before it was called,
/// unless a put could come between.
Reason lost_piece(const AtomTable& atoms, const Excerpt& key, const Operation& read) {
  constexpr std::size_t most_bytes_searched = std::size_t{1} << 28U;
  const auto replaces = [&](const Operation& op) {
    return key.signature(op).effect == Effect::adds && op.call <= read.ret;
  };
  Time last_replaced = earliest_time;
  for (const auto& [op, origin] : key.items) {
    if (replaces(op)) last_replaced = op.pending ? latest_time : std::max(last_replaced, op.ret);
  }
  const std::string_view text = atoms.as_string(read.result).value_or("");
  std::size_t searched = 0;
  for (auto item = key.items.rbegin(); item != key.items.rend(); ++item) {
    const Operation& op = item->op;
    if (op.pending || op.ret >= read.call || op.call <= last_replaced || key.only_observes(op))
      continue;
    if (text.find(atoms.as_string(op.value).value_or("")) == std::string_view::npos)
      return {"{first} had returned, and its value is missing", {&*item}};
    searched += text.size();
    if (searched > most_bytes_searched) break;
  }
  return {};
}

Reason reason_for(const AtomTable& atoms, const Excerpt& key, const Operation& op,
                  std::size_t origin) {
  const Signature& signature = key.signature(op);
  if (key.model->holds == Holds::opaque) return {};
  if (key.model->holds == Holds::string) return lost_piece(atoms, key, op);
  if (key.model->holds_copies() && signature.returns_value() && is_datum(op.result)) {
    if (Reason fate = fate_of_copy(key, op); !fate.wording.empty()) return fate;
  }
  const Excerpt::Item* last = last_write_before(key, op);
  const auto could_come_between = [&](const Excerpt::Item& item) {
    return &item != last && item.origin != origin && !key.only_observes(item.op) &&
           item.op.call <= op.ret &&
           (last == nullptr || item.op.pending || item.op.ret >= last->op.call);
  };
  if (std::any_of(key.items.begin(), key.items.end(), could_come_between)) return {};
  if (last == nullptr)
    return {key.initial ? "{key} was still as the history began" : "nothing had written to {key}"};
  // That write is the whole reason only if it decides the state, whatever came before it.
  if (!key.model->has_guarded_writes && key.model->state_left_by(last->op).value == Atom::missing)
    return {};
  return {"{first} had returned, and no other write could come between", {last}};
}

std::string reason_text(const History& history, const Operation& op, const Reason& reason,
                        const CallNamer& name) {
  const auto call = [&](std::size_t i) -> std::string {
    if (i >= reason.named.size()) return "";
    const std::string other = name ? name(reason.named[i]->origin) : "";
    return other.empty() ? describe_call(history, reason.named[i]->op) : other;
  };
  return fmt::format(fmt::runtime(reason.wording), fmt::arg("first", call(0)),
                     fmt::arg("second", call(1)), fmt::arg("result", describe_result(history, op)),
                     fmt::arg("key", describe_key(history, op.key)));
}

/// What a reader compares: the sentence's operations, and the last of the witness.
std::vector<Operation> operations_compared(const Witness& witness, const Reason& reason) {
  constexpr std::size_t most_members = 32;
  const std::span<const Operation> members = witness.history.operations;
  const std::span<const Operation> alternatives = witness.alternatives;
  std::vector<Operation> compared;
  for (const auto& some : {members.last(std::min(members.size(), most_members)),
                           alternatives.first(std::min(alternatives.size(), most_shown + 1))})
    compared.insert(compared.end(), some.begin(), some.end());
  if (witness.impossible) compared.push_back(members[*witness.impossible]);
  for (const Excerpt::Item* item : reason.named) compared.push_back(item->op);
  return compared;
}

}  // namespace

const Excerpt::Item* last_write_before(const Excerpt& excerpt, const Operation& op) {
  const Excerpt::Item* last = nullptr;
  for (const Excerpt::Item& item : excerpt.items) {
    if (item.op.pending || item.op.ret >= op.call) break;
    const bool may_have_kept_other_value = excerpt.model->holds != Holds::presence &&
                                           item.op.result == Atom::missing &&
                                           excerpt.signature(item.op).adds_if_absent();
    if (excerpt.only_observes(item.op) || may_have_kept_other_value) continue;
    if (last == nullptr || item.op.call >= last->op.call) last = &item;
  }
  return last;
}

void put_in_words(Witness& witness, const Excerpt* key, const CallNamer& name) {
  History& history = witness.history;
  const Operation& op = history.operations[witness.impossible.value_or(0)];
  Reason reason;
  if (witness.impossible && key != nullptr)
    reason = reason_for(history.atoms, *key, op, witness.origins[*witness.impossible]);
  display_differences(operations_compared(witness, reason), history.atoms);
  if (!witness.impossible) {
    witness.sentence = fmt::format("No order of the operations on {} explains their results",
                                   describe_key(history, op.key));
    return;
  }
  witness.sentence = describe_call(history, op) + " " + what_was_impossible(witness, op);
  witness.reason = reason_text(history, op, reason, name);
  if (!witness.reason.empty()) witness.sentence += ": " + witness.reason;
  for (const Excerpt::Item* item : reason.named) witness.named.push_back(item->origin);
}

}  // namespace hindsight
