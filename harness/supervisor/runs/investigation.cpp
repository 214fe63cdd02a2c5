#include "harness/supervisor/runs/investigation.hpp"

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/advice/adviser.hpp"
#include "harness/supervisor/explain/missing_order.hpp"
#include "harness/supervisor/explain/narration.hpp"
#include "harness/supervisor/findings/evidence.hpp"
#include "harness/supervisor/runs/failure_notes.hpp"
#include "harness/supervisor/shrinking/confirmation.hpp"
#include "harness/supervisor/shrinking/shrinker.hpp"
#include "harness/supervisor/shrinking/simplify_schedule.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {
namespace {

/// Throws InputError if the model is at fault.
Witness witness_by_users_model(SavedRound& round, const RunContext& context) {
  const Answer answer = context.ask_model(round);
  if (!answer.message) throw InputError(answer.problem);
  round.witness = answer.message->witness;
  if (round.witness.operations.empty())
    throw InputError("its model rejected a history in one process, and not in a new one");
  return witness_from(round.witness, answer.message->sentence, round.history);
}

void add_advice(SavedRound& round, const RunContext& context) {
  if (round.advice.changes.empty() && !round.failure.value().timed_out)
    round.advice = advise_on_orders(round, context.trials);
}

/// Explains and saves the round, as the finding's. Returns false, and changes nothing, if it
/// is a violation that a second check does not find. Only a shrunk round gets a cause and advice.
bool record_failure(SavedRound round, std::string_view tag, bool is_shrunk,
                    const RunContext& context, Finding& finding) {
  std::optional<Witness> witness;
  if (round.failure->kind == FailureKind::violation) {
    // The worker's checker shares its memory with the structure, which may have overwritten it.
    witness = round.history.model->is_loaded()
                  ? witness_against(round.history, context.options.cores)
                  : witness_by_users_model(round, context);
    if (!witness) return false;
    round.failure->message = witness->sentence;
  }
  if (round.failure->kind == FailureKind::data_race && round.trace &&
      round.trace->reported.size() == 2) {
    round.failure->message +=
        ". " + explain_missing_order(*round.trace, round.scenario->threads.size());
    if (const std::string option = suppression_for(*round.trace); !option.empty())
      round.failure->message += ".\nIf the race is deliberate, " + option + " covers it";
  }
  NarrationRequest request{.detail = context.options.trace};
  if (witness && witness->impossible)
    request.impossible = &round.history.operations.at(witness->origins.at(*witness->impossible));
  if (is_shrunk && !round.failure->timed_out) request.fails = schedule_trial(round, context.trials);
  narrate(round, request);
  if (is_shrunk) add_advice(round, context);
  finding.witness = std::move(witness);
  finding.unshrunk_file = std::exchange(finding.file, context.save(round, tag));
  finding.round = std::move(round);
  return true;
}

void shrink_failure(const Suspect& suspect, const RunContext& context, Finding& finding) {
  std::optional<std::int64_t> key;
  if (const auto& witness = finding.witness; witness && witness->is_on_one_key())
    key = witness->history.atoms.as_integer(witness->history.operations.at(0).key);
  Shrunk shrunk = shrink({finding.round, key, context.structure.can, suspect.can_control,
                          finding.failure().timed_out ? suspect.time_left : Budget::endless},
                         context.trials, context.terminal);
  finding.notes = std::move(shrunk.notes);
  if (!shrunk.round) {
    add_advice(finding.round, context);
    if (!finding.round.advice.changes.empty())
      finding.unshrunk_file = std::exchange(finding.file, context.save(finding.round, "advised-"));
    return;
  }
  shrunk.round->other_machines = shrunk.other_machines;
  record_failure(std::move(*shrunk.round),
                 context.options.shrink_time > Duration{} ? "shrunk-" : "traced-", true, context,
                 finding);
}

void add_notes(const RunContext& context, Finding& finding) {
  const SavedRound& round = finding.round;
  for (const auto& note : {note_on_size(finding, context.structure.can),
                           note_on_presence(finding, context.structure.can),
                           note_on_key_range(finding, context.structure.can),
                           note_on_ended_threads(finding.failure())}) {
    if (note) finding.notes.push_back(*note);
  }
  if (round.trace && std::ranges::any_of(round.trace->events, &Event::is_spurious_wakeup)) {
    finding.notes.emplace_back(
        "in this round a wait returned although nothing had notified it, as POSIX and C++ allow. "
        "A wait needs a loop around it that tests its condition again");
  }
  if (finding.failure().timed_out) return;  // each further trial would take as long
  if (needs_reused_memory(round, context.trials)) {
    finding.notes.emplace_back(
        "in this round freed memory was handed out again at once, so a new block could have an "
        "old one's address (ABA). Without that, the same schedule passed");
  }
}

/// Replaces the stage's round with that of a new process, which has a trace. If the failure does
/// not stand, it returns what to conclude instead.
std::optional<Conclusion> confirm(StageResult& failed, const RunContext& context,
                                  Finding& finding) {
  SavedRound& round = failed.round.value();
  const bool timed_out = round.failure.value().timed_out;
  // It has outlasted the whole timeout once, which is not worth waiting for again.
  const Trials trials = timed_out ? context.trials.hurried() : context.trials;
  Trial again;
  if (round.schedule) again = trials.trial(round, {.attempts = confirmation_attempts});
  const std::optional<Diagnosis> alone =
      again.fails() ? failure_only_under_control(*again.round, context.structure.can, trials)
                    : std::nullopt;
  if (trials.is_interrupted())
    return Unconfirmed{std::move(round), "was not confirmed before the interruption"};
  if (!again.fails() && failed.from_checkpoint) return CheckpointAtFault{};
  if (!again.fails()) {
    return Unconfirmed{std::move(round),
                       can_fix_addresses() ? "a new process did not repeat"
                                           : "could not be confirmed, since address randomisation "
                                             "gives each new process other addresses"};
  }
  if (alone) {
    if (auto limit = limit_for_overflow(failed)) return *limit;
    return Unconfirmed{std::move(*again.round),
                       alone->overflow_phase
                           ? "real threads do not have. The stack overflowed only in the "
                             "instrumented build, whose calls take more of it"
                           : "real threads do not have, though it needs only one thread. "
                             "Controlled rounds run on a model of the system's calls, and that "
                             "model may be what failed"};
  }
  finding.repeats_exactly = again.attempts == 1 && again.round->schedule == round.schedule;
  if (timed_out) again.round->failure = round.failure;  // which says how long it was given
  std::optional<SavedRound> simpler =
      timed_out ? std::nullopt : simplify_schedule(*again.round, trials);
  round = std::move(simpler ? *simpler : *again.round);
  return std::nullopt;
}

Conclusion follow_up(Suspect& suspect, const RunContext& context) {
  StageResult& ended = suspect.ended;
  if (ended.diagnosis.outcome == Outcome::slow_teardown) {
    if (auto limit = limit_for_slowness(*ended.round, context.trials)) return *limit;
    const SchedulerKind* scheduler = ended.round->schedule ? nullptr : schedulers::native;
    Trial unhurried =
        context.trials.trial(*ended.round, {.scheduler = scheduler, .is_traced = false});
    if (!unhurried.fails()) return NothingNew{};
    ended = std::move(unhurried);
  }
  Finding finding;
  if (suspect.needs_confirming) {
    if (auto instead = confirm(ended, context, finding)) return std::move(*instead);
  }
  if (suspect.is_known && suspect.is_known(*ended.round)) return NothingNew{};

  finding.first_size = ended.round->scenario->calls();
  const bool is_shrunk = ended.round->origin->shrunk_from != 0;
  if (!record_failure(std::move(*ended.round), "", is_shrunk, context, finding)) {
    return BrokenCheck{
        RunVerdict::unknown,
        "the worker rejected a history that a second check found linearizable. The worker shares "
        "its memory with the structure; '-- -fsanitize=address' looks for stray writes"};
  }
  if (!is_shrunk) shrink_failure(suspect, context, finding);
  add_notes(context, finding);
  return finding;
}

}  // namespace

Conclusion investigate(Suspect suspect, const RunContext& context) {
  const bool is_judged_here = suspect.ended.round.value().history.model->is_loaded();
  try {
    return follow_up(suspect, context);
  } catch (const InputError& error) {
    if (is_judged_here) throw;
    return BrokenCheck{context.trials.is_interrupted() ? RunVerdict::unknown : RunVerdict::error,
                       error.what()};
  }
}

}  // namespace hindsight
