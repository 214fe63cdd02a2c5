#include "harness/supervisor/runs/distinct_failures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "harness/supervisor/explain/narration.hpp"
#include "harness/supervisor/findings/evidence.hpp"
#include "harness/supervisor/findings/fault_key.hpp"
#include "harness/supervisor/shrinking/simplify_schedule.hpp"

namespace hindsight {
namespace {

/// Null if that is not known.
const Operation* impossible_operation(const SavedRound& failed) {
  const History& history = failed.history;
  if (failed.failure.value().kind != FailureKind::violation || !history.model->is_loaded())
    return nullptr;
  const std::optional<Witness> witness = witness_against(history, 1);
  if (!witness || !witness->impossible) return nullptr;
  return &history.operations.at(witness->origins.at(*witness->impossible));
}

}  // namespace

bool DistinctFailures::is_worth_examining(const SavedRound& failed) {
  std::string looks = symptom_of(failed);
  if (const Operation* op = impossible_operation(failed))
    looks += fmt::format(" {} {}", static_cast<int>(op->kind),
                         static_cast<std::int64_t>(std::min(op->result, Atom{0})));
  return std::has_single_bit(++looks_[looks]);
}

bool DistinctFailures::has_known_cause(SavedRound failed, const Trials& trials) {
  if (!failed.trace) return false;
  NarrationRequest request{.impossible = impossible_operation(failed)};
  const bool is_violation = failed.failure.value().kind == FailureKind::violation;
  if (is_violation) request.fails = schedule_trial(failed, trials);
  narrate(failed, request);
  if (is_violation && failed.explanation.cause_frame.file.empty()) return false;
  const std::string fault = fault_of(failed);
  return faults_.contains(fault) || !unshrunk_.insert(fault).second;
}

void DistinctFailures::add(Finding found, std::vector<Finding>& kept) {
  const SavedRound& round = found.round;
  // Unless it is shrunk, it has no cause, and what its scenario holds says nothing of the fault.
  const auto has_its_symptom = [&](const Finding& known) {
    return symptom_of(known.round) == symptom_of(round);
  };
  const bool is_vague =
      round.origin.value().shrunk_from == 0 || fault_of(round) == symptom_of(round);
  if (!(is_vague && std::ranges::any_of(kept, has_its_symptom)) &&
      faults_.insert(fault_of(round)).second)
    return kept.push_back(std::move(found));
  std::error_code ignored;
  for (const auto& file : {found.file, found.unshrunk_file}) {
    const bool is_a_known_ones = std::ranges::any_of(kept, [&](const Finding& known) {
      return known.file == file || known.unshrunk_file == file;
    });
    if (!is_a_known_ones) std::filesystem::remove(file, ignored);
  }
}

}  // namespace hindsight
