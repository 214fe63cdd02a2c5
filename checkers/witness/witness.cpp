#include "checkers/witness/witness.hpp"

#include <algorithm>

#include "checkers/collections/batches.hpp"
#include "checkers/witness/batch_witness.hpp"
#include "checkers/witness/collection_witness.hpp"
#include "checkers/witness/joint_witness.hpp"
#include "checkers/witness/key_witness.hpp"
#include "checkers/witness/part_witness.hpp"
#include "checkers/witness/weaker_promises.hpp"

namespace hindsight {
namespace {

/// Of the one collection that `key` names, if the history has several.
Witness find_witness_of_collection(const History& history, Atom key, const CheckLimits& limits) {
  const auto find = [&](const History& one) {
    return has_batches(one) ? find_batch_witness(one, limits)
                            : find_collection_witness(one, limits);
  };
  if (!history.has_keys()) return find(history);
  History alone = empty_like(history);
  alone.lists = history.lists;
  std::vector<std::size_t> origins;
  for (std::size_t i = 0; i < history.operations.size(); ++i) {
    if (history.operations[i].key != key) continue;
    alone.operations.push_back(history.operations[i]);
    origins.push_back(i);
  }
  Witness witness = find(alone);
  witness.map_origins([&](std::size_t index) { return origins[index]; });
  return witness;
}

Witness find_witness_as_promised(const History& history, const CheckResult& violation,
                                 const CheckLimits& limits) {
  if (history.model->is_collection()) {
    return find_witness_of_collection(history, history.operations.at(violation.stuck).key, limits);
  }
  if (!violation.has_multikey_operations) return find_key_witness(history, violation.stuck, limits);
  KeyPartition partition;
  partition.split(history);
  Projection projection;
  projection.load(history, partition);
  if (violation.scope == Scope::result)
    return malformation_witness(history, projection.malformation().value());
  return violation.scope == Scope::key
             ? find_part_witness(history, projection, violation, limits)
             : find_joint_witness(history, projection, violation.stuck, limits);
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
  Witness witness = find_witness_as_promised(history, violation, limits);
  if (const std::string weaker = name_weaker_promises(history, limits); !weaker.empty())
    witness.sentence += ". " + weaker;
  return witness;
}

std::string describe_member(const History& history, const Witness& witness, std::size_t member) {
  const Operation& whole = history.operations[witness.origins[member]];
  const Operation& kept = witness.history.operations[member];
  if (!has_parts(history, whole) && kept.kind == whole.kind) return describe(witness.history, kept);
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
