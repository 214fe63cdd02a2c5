#include "checkers/witness/witness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "checkers/witness/joint_witness.hpp"
#include "checkers/witness/key_witness.hpp"
#include "checkers/witness/part_witness.hpp"

namespace hindsight {
namespace {

/// The names of the fewest operations found whose weak promises `history` would keep, if any.
std::vector<std::string> weakenings_that_pass(const History& history, const CheckLimits& limits) {
  OpSet called;
  for (const Operation& op : history.operations) called.add(op.kind);
  std::vector<const Signature*> atomic;
  for (const Signature& operation : history.model->operations) {
    const bool is_atomic =
        !history.promises.weak.has(operation.kind) && !history.promises.alone.has(operation.kind);
    if (called.has(operation.kind) && may_be_weak(operation) && is_atomic)
      atomic.push_back(&operation);
  }
  if (atomic.empty() || history.bytes() > limits.bytes / 2) return {};
  History weakened = history;
  CheckLimits left = limits;
  left.bytes -= history.bytes();
  Checker checker;
  const auto passes_with = [&](const std::vector<const Signature*>& weak) {
    weakened.promises = history.promises;
    for (const Signature* operation : weak) weakened.promises.weak.add(operation->kind);
    return checker.check(weakened, left).verdict == Verdict::linearizable;
  };
  if (!passes_with(atomic)) return {};
  for (std::size_t i = atomic.size(); i-- > 0 && atomic.size() > 1;) {
    std::vector<const Signature*> fewer = atomic;
    std::erase(fewer, atomic[i]);
    if (passes_with(fewer)) atomic = fewer;
  }
  std::vector<std::string> names(atomic.size());
  std::ranges::transform(atomic, names.begin(), &Signature::name);
  return names;
}

}  // namespace

std::vector<std::size_t> Witness::context() const {
  std::vector<std::size_t> lacking = named;
  std::erase_if(lacking, [&](std::size_t index) { return std::ranges::count(origins, index) > 0; });
  return lacking;
}

bool Witness::is_on_one_key() const {
  return std::ranges::none_of(history.operations,
                              [&](const Operation& op) { return is_multikey(history, op); });
}

Witness find_witness(const History& history, const CheckResult& violation,
                     const CheckLimits& limits) {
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
  if (const auto names = weakenings_that_pass(history, limits); !names.empty()) {
    witness.sentence += fmt::format(
        ". These results break the promise that {} {} atomic, and would keep a weak one",
        joined(names, " and "), names.size() == 1 ? "is" : "are");
  }
  return witness;
}

std::string describe_member(const History& history, const Witness& witness, std::size_t member) {
  const Operation& whole = history.operations[witness.origins[member]];
  const Operation& kept = witness.history.operations[member];
  if (!is_multikey(history, whole)) return describe(witness.history, kept);
  return kept.pending ? describe_call(history, whole) : describe(history, whole);
}

std::optional<Atom> unwritten_value_seen(const History& history, const Witness& witness) {
  if (!witness.impossible || history.model->holds == Holds::presence) return std::nullopt;
  const Operation& culprit = history.operations[witness.origins[*witness.impossible]];
  if (std::ranges::any_of(history.operations,
                          [&](const Operation& op) { return is_multikey(history, op); }))
    return std::nullopt;
  const Atom seen = culprit.result == Atom::yes ? culprit.expect : culprit.result;
  const auto rules_it_out = [&](const Operation& op) {
    if (op.key != culprit.key || &op == &culprit || only_observes(*history.model, op)) return false;
    return (!op.pending && op.ret < culprit.call) || (op.value == seen && op.call <= culprit.ret);
  };
  const bool may_be_initial = is_datum(seen) && !start_of_key(history, culprit.key).initial &&
                              std::ranges::none_of(history.operations, rules_it_out);
  return may_be_initial ? std::optional(seen) : std::nullopt;
}

}  // namespace hindsight
