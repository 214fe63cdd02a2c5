#include "harness/supervisor/runs/investigation.hpp"

#include <algorithm>

#include "checkers/base/text.hpp"
#include "checkers/formats/writer.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/advice/adviser.hpp"
#include "harness/supervisor/explain/missing_order.hpp"
#include "harness/supervisor/explain/narration.hpp"
#include "harness/supervisor/findings/evidence.hpp"
#include "harness/supervisor/findings/round_file.hpp"
#include "harness/supervisor/runs/failure_notes.hpp"
#include "harness/supervisor/shrinking/shrinker.hpp"
#include "harness/supervisor/shrinking/simplify_schedule.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

/// Asks a fresh worker, since only the plug-in has the model. Throws InputError if that is at
/// fault.
Witness witness_by_users_model(SavedRound& round, const RunContext& context) {
  Answer answer = ask_worker(
      {.kind = JobKind::judge,
       .plugin = context.structure.plugin->library,
       .structure = context.structure.name,
       .settings = context.options.settings,
       .workload = {.threads = static_cast<std::uint32_t>(round.scenario->threads.size())},
       .instance_seed = round.origin->instance_seed,
       .history = history_text(round.history)},
      context.options.hang_timeout);
  if (!answer.message) throw InputError(answer.problem);
  round.witness = answer.message->witness;
  if (round.witness.operations.empty())
    throw InputError("its model rejected a history in one process, and not in a new one");
  return witness_from(round.witness, answer.message->sentence, round.history);
}

/// Explains and saves the round, as the result's failure. Returns false, and changes nothing, if it
/// is a violation that a second check does not find. Only a shrunk round's cause is sought.
bool record_failure(SavedRound round, std::string_view tag, bool is_shrunk,
                    const RunContext& context, RunResult& result) {
  std::optional<Witness> witness;
  if (round.failure->kind == FailureKind::violation) {
    // The worker's checker shares its memory with the structure, which may have overwritten it.
    witness = round.history.model->is_users_object()
                  ? witness_by_users_model(round, context)
                  : witness_against(round.history, context.options.cores);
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
  const StageRunner runner = runner_of(context.structure);
  if (is_shrunk && !round.failure->timed_out)
    request.fails = trial_of(round, context.options, runner);
  narrate(round, request);
  result.verdict = RunVerdict::fail;
  result.message = round.failure->message;
  result.witness = std::move(witness);
  result.unshrunk_file = std::exchange(result.failure_file, save_anywhere(round, tag, context));
  result.failed_round = std::move(round);
  return true;
}

void shrink_failure(const RunContext& context, Means means, RunResult& result) {
  std::optional<std::int64_t> key;
  if (const auto& witness = result.witness; witness && witness->is_on_one_key())
    key = witness->history.atoms.as_integer(witness->history.operations.at(0).key);
  const bool timed_out = result.failed_round->failure.value().timed_out;
  Shrunk shrunk = shrink({*result.failed_round, key, context.structure.can, means.can_control,
                          timed_out ? means.time_left : Budget::endless},
                         context.options, runner_of(context.structure), context.terminal);
  for (std::string& text : shrunk.notes) result.notes.push_back(std::move(text));
  if (!shrunk.round) return;
  record_failure(std::move(*shrunk.round),
                 context.options.shrink_time > Duration{} ? "shrunk-" : "traced-", true, context,
                 result);
}

void add_notes(const Capabilities& can, RunResult& result) {
  const SavedRound& round = result.failed_round.value();
  for (const auto& note :
       {note_on_size(result, can), note_on_ended_threads(round.failure.value())}) {
    if (note) result.notes.push_back(*note);
  }
  if (round.trace && std::ranges::any_of(round.trace->events, &Event::is_spurious_wakeup)) {
    result.notes.emplace_back(
        "in this round a wait returned although nothing had notified it, as POSIX and C++ allow. "
        "A wait needs a loop around it that tests its condition again");
  }
}

void follow_up(SavedRound round, const RunContext& context, Means means, RunResult& result) {
  result.first_size = round.scenario->size();
  const bool is_shrunk = round.origin->shrunk_from != 0;
  if (!record_failure(std::move(round), "", is_shrunk, context, result)) {
    result.verdict = RunVerdict::unknown;
    result.message =
        "the worker rejected a history that a second check found linearizable. The worker shares "
        "its memory with the structure; '-- -fsanitize=address' looks for stray writes";
    return;
  }
  if (!is_shrunk) shrink_failure(context, means, result);
  add_notes(context.structure.can, result);
  if (result.failed_round->failure->timed_out) return;  // each further trial would take as long
  result.advice =
      advise_on_orders(*result.failed_round, context.options, runner_of(context.structure));
  if (needs_reused_memory(*result.failed_round, context.options, runner_of(context.structure))) {
    result.notes.emplace_back(
        "in this round freed memory was handed out again at once, so a new block could have an "
        "old one's address (ABA). Without that, the same schedule passed");
  }
}

}  // namespace

void investigate(SavedRound round, const RunContext& context, Means means, RunResult& result) {
  const bool has_users_model = round.history.model->is_users_object();
  try {
    follow_up(std::move(round), context, means, result);
  } catch (const InputError& error) {
    if (!has_users_model) throw;
    result.verdict = interrupted() ? RunVerdict::unknown : RunVerdict::error;
    result.message = error.what();
    result.failed_round.reset();
  }
}

std::filesystem::path save_anywhere(const SavedRound& round, std::string_view tag,
                                    const RunContext& context) {
  // A finding may have taken all night, so one full disk must not lose it.
  for (const std::filesystem::path& folder : {context.options.out, system_temporary_folder()}) {
    try {
      return save_round(round, folder, tag);
    } catch (const InputError& error) {
      context.terminal.warn(error.what());
    }
  }
  return {};
}

}  // namespace hindsight
