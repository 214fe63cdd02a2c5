#include "checkers/witness/witness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "checkers/base/text.hpp"
#include "checkers/witness/collection_witness.hpp"
#include "checkers/witness/joint_witness.hpp"
#include "checkers/witness/key_witness.hpp"
#include "checkers/witness/part_witness.hpp"

namespace hindsight {
namespace {

struct Weakening {
  std::string name;
  std::function<void(PromiseTable&)> apply;
};

/// Of the promises that `history` takes to be atomic.
std::vector<Weakening> possible_weakenings(const History& history) {
  const PromiseTable& made = history.promises;
  std::vector<Weakening> weakenings;
  for (const auto& [name, is_weak] : history.model->promises) {
    if (!(made.*is_weak)) {
      weakenings.push_back({fmt::format("'{}'", name),
                            [flag = is_weak](PromiseTable& promises) { promises.*flag = true; }});
    }
  }
  OpSet called;
  for (const Operation& op : history.operations) called.add(op.kind);
  for (const Signature& operation : history.model->operations) {
    const OpKind kind = operation.kind;
    if (called.has(kind) && may_be_weak(operation) && !made.weak.has(kind) &&
        !made.alone.has(kind)) {
      weakenings.push_back({std::string(operation.name),
                            [kind](PromiseTable& promises) { promises.weak.add(kind); }});
    }
  }
  return weakenings;
}

/// Names the fewest promises found that `history` would keep if they were weak, if there are any.
void mention_weak_promises(const History& history, const CheckLimits& limits, Witness& witness) {
  std::vector<Weakening> needed = possible_weakenings(history);
  if (needed.empty() || history.bytes() > limits.bytes / 2) return;
  History weakened = history;
  CheckLimits left = limits;
  left.bytes -= history.bytes();
  Checker checker;
  const auto passes_with = [&](const std::vector<Weakening>& weakenings) {
    weakened.promises = history.promises;
    for (const Weakening& weakening : weakenings) weakening.apply(weakened.promises);
    return checker.check(weakened, left).verdict == Verdict::linearizable;
  };
  if (!passes_with(needed)) return;
  for (auto i = std::ssize(needed); i-- > 0 && needed.size() > 1;) {
    std::vector<Weakening> fewer = needed;
    fewer.erase(fewer.begin() + i);
    if (passes_with(fewer)) needed = fewer;
  }
  std::vector<std::string> names(needed.size());
  std::ranges::transform(needed, names.begin(), &Weakening::name);
  witness.sentence +=
      fmt::format(". These results break the promise that {} {} atomic, and would keep a weak one",
                  joined(names, " and "), names.size() == 1 ? "is" : "are");
}

Witness find_witness_of_collection(const History& history, Atom key, const CheckLimits& limits) {
  History alone = empty_like(history);
  std::vector<std::size_t> origins;
  for (std::size_t i = 0; i < history.operations.size(); ++i) {
    if (history.operations[i].key != key) continue;
    alone.operations.push_back(history.operations[i]);
    origins.push_back(i);
  }
  Witness witness = find_collection_witness(alone, limits);
  for (std::vector<std::size_t>* indices : {&witness.origins, &witness.named}) {
    for (std::size_t& index : *indices) index = origins[index];
  }
  return witness;
}

}  // namespace

std::vector<std::size_t> Witness::context() const {
  std::vector<std::size_t> lacking = named;
  std::erase_if(lacking, [&](std::size_t index) { return std::ranges::count(origins, index) > 0; });
  return lacking;
}

bool Witness::is_on_one_key() const {
  return history.has_keys() && std::ranges::none_of(history.operations, [&](const Operation& op) {
           return is_multikey(history, op);
         });
}

Witness find_witness(const History& history, const CheckResult& violation,
                     const CheckLimits& limits) {
  if (history.model->is_collection()) {
    Witness witness = history.has_keys()
                          ? find_witness_of_collection(history, violation.key, limits)
                          : find_collection_witness(history, limits);
    mention_weak_promises(history, limits, witness);
    return witness;
  }
  if (!violation.has_multikey_operations) return find_key_witness(history, violation.stuck, limits);
  KeyPartition partition;
  partition.split(history);
  Projection projection;
  projection.load(history, partition);
  if (violation.scope == Scope::result)
    return malformation_witness(history, projection.malformation().value());
  Witness witness = violation.scope == Scope::key
                        ? find_part_witness(history, projection, violation, limits)
                        : find_joint_witness(history, projection, violation.stuck, limits);
  mention_weak_promises(history, limits, witness);
  return witness;
}

std::string describe_member(const History& history, const Witness& witness, std::size_t member) {
  const Operation& whole = history.operations[witness.origins[member]];
  const Operation& kept = witness.history.operations[member];
  if (!is_multikey(history, whole)) return describe(witness.history, kept);
  return kept.pending ? describe_call(history, whole) : describe(history, whole);
}

std::optional<Atom> unwritten_value_seen(const History& history, const Witness& witness) {
  if (!witness.impossible || history.model->holds == Holds::presence ||
      history.model->is_collection())
    return std::nullopt;
  const Operation& culprit = history.operations[witness.origins[*witness.impossible]];
  const Atom seen = culprit.result == Atom::yes ? culprit.expect : culprit.result;
  const auto rules_it_out = [&](const Operation& op) {
    if (is_multikey(history, op)) return true;
    if (op.key != culprit.key || &op == &culprit || only_observes(*history.model, op)) return false;
    return (!op.pending && op.ret < culprit.call) || (op.value == seen && op.call <= culprit.ret);
  };
  const bool may_be_initial = is_datum(seen) && !start_of_key(history, culprit.key).initial &&
                              std::ranges::none_of(history.operations, rules_it_out);
  return may_be_initial ? std::optional(seen) : std::nullopt;
}

}  // namespace hindsight
