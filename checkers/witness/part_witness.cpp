#include "checkers/witness/part_witness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "checkers/witness/key_witness.hpp"

namespace hindsight {
namespace {

/// What a multi-key operation said of one key: "left out key 5".
std::string claim_of(const History& history, const Operation& whole, const Operation& part) {
  const std::string key = describe_key(history, part.key);
  const bool found = part.result > Atom::no;
  const Signature& signature = history.model->signature(whole.kind);
  if (!signature.returns_list() && signature.result != ResultType::least_key)
    return "returned " + describe_result(history, whole);
  if (signature.is_batch())
    return fmt::format("returned {} for {}", history.atoms.display(part.result), key);
  if (signature.result == ResultType::least_key) {
    const std::string returned = "returned " + describe_result(history, whole);
    return found ? returned : fmt::format("{}, and so passed over {}", returned, key);
  }
  if (!found) return "left out " + key;
  return part.result == Atom::yes
             ? "showed " + key
             : fmt::format("showed {} with {}", key, history.atoms.display(part.result));
}

std::string what_is_malformed(const History& history, const Malformation& malformation) {
  const Operation& op = history.operations[malformation.origin];
  const std::string key = describe_key(history, malformation.key);
  if (history.model->signature(op.kind).result == ResultType::least_key)
    return fmt::format("returned {}, which is below its argument", describe_result(history, op));
  switch (malformation.kind) {
    case Malformation::Kind::out_of_range:
      return fmt::format("showed {}, which is outside its range", key);
    case Malformation::Kind::shown_twice:
      return fmt::format("showed {} twice{}", key,
                         history.promises.best_effort.has(op.kind)
                             ? ", though no write of it overlapped that call"
                             : "");
    case Malformation::Kind::wrong_length:
      return fmt::format("returned {} for {}", counted(history.lists[op.result].size(), "value"),
                         counted(history.lists[op.batch()].size(), "key"));
    case Malformation::Kind::out_of_order: break;
  }
  return fmt::format("showed {} after {}, but its keys must ascend", key,
                     describe_key(history, malformation.key_before));
}

}  // namespace

Witness find_part_witness(const History& history, Projection& projection,
                          const CheckResult& violation, const CheckLimits& limits) {
  const KeyHistory key = projection.history_of(projection.number_of(violation.key));
  const std::span<const Part> parts = projection.parts();
  History alone{.model = history.model, .atoms = history.atoms, .exact_times = history.exact_times};
  if (key.initial != nullptr) alone.initial.push_back(*key.initial);
  key.for_each(
      [&](std::uint32_t /*number*/, const Operation& op) { alone.operations.push_back(op); });
  const auto whole_of = [&](std::size_t part) -> const Operation& {
    return history.operations[parts[part].origin];
  };
  const auto name = [&](std::size_t part) {
    const bool is_restated = is_multikey(history, whole_of(part)) || history.promises.is_cache();
    return is_restated ? describe_call(history, whole_of(part)) : "";
  };
  const auto stuck = std::ranges::find(parts, violation.stuck, &Part::origin) - parts.begin();
  Witness witness = find_key_witness(alone, static_cast<std::size_t>(stuck), limits, name);

  if (witness.impossible && !name(witness.origins[*witness.impossible]).empty()) {
    const Operation& whole = whole_of(witness.origins[*witness.impossible]);
    const bool is_of_snapshot = history.model->signature(whole.kind).uses_snapshot();
    witness.sentence = fmt::format(
        "{} {}, {}", describe_call(history, whole),
        claim_of(history, whole, witness.history.operations[*witness.impossible]),
        witness.reason.empty()
            ? "which no order of the operations explains"
            : fmt::format("though {}{}", is_of_snapshot ? "when that snapshot was taken, " : "",
                          witness.reason));
    witness.alternatives.clear();  // they are the part's
    witness.has_every_alternative = false;
  }
  witness.map_origins([&](std::size_t part) { return parts[part].origin; });
  if (witness.impossible) {
    const auto culprit = static_cast<std::uint32_t>(witness.origins[*witness.impossible]);
    if (projection.instant_of(culprit) != culprit)
      witness.named.push_back(projection.instant_of(culprit));
  }
  return witness;
}

Witness malformation_witness(const History& history, const Malformation& malformation) {
  Operation op = history.operations[malformation.origin];
  Witness witness{
      .history = {.model = history.model,
                  .atoms = history.atoms,
                  .exact_times = history.exact_times},
      .origins = {malformation.origin},
      .impossible = 0,
      .sentence = describe_call(history, op) + " " + what_is_malformed(history, malformation)};
  if (history.model->signature(op.kind).result == ResultType::entries) {
    for (const ListedEntry& entry : history.lists[op.result]) {
      if (entry.key == malformation.key || entry.key == malformation.key_before)
        witness.history.lists.append(entry);
    }
    op.result = witness.history.lists.close();
  }
  if (malformation.kind == Malformation::Kind::wrong_length) {
    op.expect = witness.history.lists.add(history.lists[op.batch()]);
    op.result = witness.history.lists.add(history.lists[op.result]);
  }
  if (op.kind == OpKind::snapshot_scan) {  // it is as wrong with no snapshot
    op.kind = OpKind::scan;
    op.value = Atom::missing;
  }
  witness.history.operations.push_back(op);
  return witness;
}

}  // namespace hindsight
