#include "harness/runs/session.hpp"

#include <fmt/format.h>

#include "checkers/text.hpp"
#include "harness/failures/evidence.hpp"
#include "harness/failures/missing_order.hpp"
#include "harness/failures/narration.hpp"
#include "harness/failures/round_file.hpp"
#include "harness/plugins/instrumentation.hpp"
#include "harness/runs/progress.hpp"
#include "harness/runs/simplify_schedule.hpp"
#include "harness/shrinking/shrinker.hpp"
#include "harness/system/cores.hpp"
#include "harness/system/files.hpp"
#include "harness/system/interrupts.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_undecided_files = 10;
constexpr std::uint64_t rounds_to_expect_overlap = 1000;
constexpr int confirmation_attempts = 20;

std::string_view last_line(std::string_view text) {
  while (text.ends_with('\n')) text.remove_suffix(1);
  return text.substr(text.rfind('\n') + 1);
}

}  // namespace

Session::Session(const Structure& structure, const RunOptions& options, Terminal& terminal)
    : structure_(structure),
      options_(options),
      terminal_(terminal),
      result_{.structure = structure.name, .seed = options.seed},
      hooks_work_(!structure.plugin->hooked.empty()),
      control_works_(hooks_work_) {
  if (!hooks_work_ && options.scheduler != Method::native) {
    note("only the native scheduler ran, because " + structure.plugin->why_not_hooked);
  }
}

Budget Session::left() const {
  return options_.budget.less({spent_, result_.totals.rounds});
}

bool Session::can_run(Method method) const {
  const bool allowed = is_controlled(method)
                           ? control_works_ && options_.workload.kind != WorkloadKind::soak
                           : hooks_work_ || !needs_hooks(method);
  return allowed && result_.verdict == RunVerdict::pass && !interrupted() && !left().is_spent();
}

void Session::note(std::string text) {
  result_.notes.push_back(std::move(text));
}

void Session::settle(RunVerdict verdict, std::string message) {
  result_.verdict = verdict;
  result_.message = std::move(message);
}

StageListener Session::listener_for(const Stage& stage) {
  const auto show_progress = [this, &stage](std::uint64_t rounds, std::uint64_t operations,
                                            Duration elapsed) {
    if (!terminal_.wants_progress()) return;
    terminal_.progress(progress_line({.structure = structure_.name,
                                      .scheduler = stage.name(),
                                      .rounds = result_.totals.rounds + rounds,
                                      .operations = result_.totals.operations + operations,
                                      .elapsed = spent_ + elapsed,
                                      .budget = options_.budget}));
  };
  const auto save_undecided = [this](const std::function<SavedRound()>& read_round) {
    if (undecided_files_.size() < most_undecided_files)
      undecided_files_.push_back(save(read_round(), "undecided-"));
  };
  return {show_progress, save_undecided};
}

void Session::run(Stage stage) {
  stage.budget = stage.budget.within(left());
  if (!can_run(stage.method) || stage.budget.is_spent()) return;
  const bool soak = options_.workload.kind == WorkloadKind::soak && stage.scenario == nullptr;
  stage.first_scenario = soak ? 0 : next_scenario_;
  StageResult result = run_stage(structure_, options_, stage, listener_for(stage));
  next_scenario_ = std::max(next_scenario_, result.next_scenario);
  // The wait for a structure that turns out to be stuck is not taken from the other schedulers.
  if (result.diagnosis.outcome != Outcome::uncontrollable) spent_ += result.time;
  absorb(std::move(result), stage);
}

std::optional<std::string> Session::follow(const SavedRound& round) {
  const Stage stage = following(round);
  StageResult result = run_stage(structure_, options_, stage);
  std::optional<std::string> divergence;
  if (result.round->trace) {
    divergence =
        describe_divergence(*round.schedule, *result.round->trace, round.scenario->threads.size());
  }
  spent_ += result.diagnosis.outcome == Outcome::failed ? result.time : Duration{};
  if (result.diagnosis.outcome != Outcome::failed) result.totals = {};
  if (!divergence) result.round->origin->shrunk_from = round.origin.value().shrunk_from;
  absorb(std::move(result), stage);
  return divergence;
}

void Session::absorb(StageResult result, const Stage& stage) {
  result_.totals.add(result.totals);
  if (is_controlled(stage.method)) controlled_.add(result.totals);
  used_hooks_ = used_hooks_ || (needs_hooks(stage.method) && result.totals.rounds > 0);
  printed_bytes_ += result.output_bytes;
  if (!result.output.empty()) printed_ = result.output;
  const std::string& message = result.diagnosis.message;
  switch (result.diagnosis.outcome) {
    case Outcome::finished: last_round_ = std::move(result.round); return;
    case Outcome::lost: return settle(RunVerdict::unknown, message);
    case Outcome::uncontrollable: return give_up_on(stage.method, message);
    case Outcome::refused: return settle(RunVerdict::error, message);
    case Outcome::failed: break;
  }
  const bool needs_confirming = is_controlled(stage.method) && stage.schedule == nullptr;
  needs_confirming ? confirm(std::move(*result.round)) : accept_failure(std::move(*result.round));
}

void Session::give_up_on(Method method, const std::string& reason) {
  control_works_ = false;
  hooks_work_ = hooks_work_ && is_controlled(method);
  if (!is_controlled(method) && !result_.notes.empty() && result_.notes.back().ends_with(reason)) {
    result_.notes.pop_back();
  }
  note(fmt::format("{}, because {}",
                   hooks_work_ ? "its schedule cannot be controlled, so it ran on real threads"
                               : "only the native scheduler ran",
                   reason));
}

/// A worker restores the structure's state between rounds, and state that it cannot see might make
/// a sound structure fail. The first round of a new process owes nothing to that.
void Session::confirm(SavedRound round) {
  for (int attempt = 0; attempt < confirmation_attempts && !interrupted(); ++attempt) {
    StageResult again = run_stage(structure_, options_, following(round));
    if (again.diagnosis.outcome == Outcome::failed) {
      if (attempt > 0 || again.round->schedule != round.schedule) {
        note("the structure is not repeatable, so a replay may take several tries");
      }
      again.round->origin = round.origin;
      std::optional<SavedRound> simpler = simplify_schedule(*again.round, structure_, options_);
      return accept_failure(std::move(simpler ? *simpler : *again.round));
    }
    if (again.diagnosis.outcome != Outcome::finished) break;
  }
  const std::string file = save(round, "unconfirmed-");
  doubt_ = fmt::format(
      "a controlled round had a failure ({}) that a new process did not repeat, so the fault may "
      "lie in state that outlives a round. It is saved in {}",
      name_of(round.failure->kind), file);
  if (!interrupted()) give_up_on(Method::pct, "it is not repeatable");
}

bool Session::record_failure(SavedRound round, std::string_view tag) {
  std::optional<Witness> witness;
  if (round.failure->kind == FailureKind::violation) {
    // The worker shares its memory with the structure, so its word alone accuses no one.
    witness = witness_against(round.history, options_.cores);
    if (!witness) return false;
    round.failure->message = witness->sentence;
  }
  if (round.failure->kind == FailureKind::data_race && round.trace &&
      round.trace->sightings.size() == 2) {
    round.failure->message +=
        ". " + explain_missing_order(*round.trace, round.scenario->threads.size());
  }
  round.explanation = narrate(round);
  settle(RunVerdict::fail, round.failure->message);
  result_.witness = std::move(witness);
  result_.failure_file = save(round, tag);
  result_.failed_round = std::move(round);
  return true;
}

void Session::accept_failure(SavedRound round) {
  result_.first_size = round.scenario->size();
  const bool is_shrunk = round.origin->shrunk_from != 0;
  if (!record_failure(std::move(round), "")) {
    return settle(RunVerdict::unknown,
                  "the worker rejected a history that is linearizable, so its memory was "
                  "probably overwritten; try '-- -fsanitize=address'");
  }
  if (!is_shrunk) shrink_failure();
  if (needs_reused_memory(*result_.failed_round, structure_, options_)) {
    note(
        "in this round freed memory was handed out again at once, and without that it did not "
        "fail. Look for a comparison of pointers that takes a new block for an old one (ABA)");
  }
}

void Session::shrink_failure() {
  std::optional<std::int64_t> key;
  if (const auto& witness = result_.witness)
    key = witness->history.atoms.as_integer(witness->history.operations.at(0).key);
  Shrunk shrunk =
      shrink(*result_.failed_round, key, structure_, options_, control_works_, terminal_);
  for (std::string& text : shrunk.notes) note(std::move(text));
  if (shrunk.round)
    record_failure(std::move(*shrunk.round),
                   options_.shrink_time > Duration{} ? "shrunk-" : "traced-");
}

std::filesystem::path Session::save(const SavedRound& round, std::string_view tag) {
  // A finding may have taken all night, so a full disk does not get to lose it at the first try.
  for (const std::filesystem::path& folder : {options_.out, system_temporary_folder()}) {
    try {
      return save_round(round, folder, tag);
    } catch (const InputError& error) {
      terminal_.warn(error.what());
    }
  }
  return {};
}

void Session::report_side_effects() {
  if (printed_bytes_ > 0 && !has_failed()) {
    terminal_.note(fmt::format("{} printed {}, ending with: {}", printable(structure_.name),
                               counted(printed_bytes_, "byte"),
                               printable(abbreviated(last_line(printed_), 200))));
  }
  if (!undecided_files_.empty()) {
    terminal_.warn(fmt::format(
        "{}: the checker could not decide {}. Saved for 'hindsight check':\n  {}", structure_.name,
        counted(result_.totals.undecided, "round"), joined(undecided_files_, "\n  ")));
  }
}

std::optional<std::string> Session::why_detectors_fell_short(bool concurrent) const {
  const Detectors& detectors = options_.detectors;
  if (const char* option = detectors.option_that_needs_control();
      option != nullptr && !control_works_)
    return fmt::format("{} needs controlled threads, and real ones gave no wrong result", option);
  const char* cause = concurrent ? "" : ", since there was only one thread";
  if (detectors.races && controlled_.accesses_checked == 0) {
    return fmt::format(
        "no access was checked for races{}",
        detectors.suppressions.empty() || !concurrent ? cause : "; --suppress may match them all");
  }
  if (detectors.lock_free && controlled_.suspensions == 0) {
    return fmt::format(
        "no thread was suspended inside an operation while another had work left{}, so "
        "lock-freedom was not tested",
        cause);
  }
  return std::nullopt;
}

RunResult Session::finish(bool concurrent) {
  result_.seconds = std::chrono::duration<double>(spent_).count();
  result_.preemptions = options_.preemptions;
  result_.detectors = options_.detectors;
  if (result_.verdict == RunVerdict::pass) {
    if (!doubt_.empty()) {
      settle(RunVerdict::unknown, doubt_);
    } else if (interrupted()) {
      settle(RunVerdict::unknown, "interrupted before the budget was spent; nothing had failed");
    } else if (auto reason = result_.totals.why_inconclusive(concurrent)) {
      settle(RunVerdict::unknown, std::move(*reason));
    } else if (auto gap = why_detectors_fell_short(concurrent)) {
      settle(RunVerdict::unknown, std::move(*gap));
    }
  }
  if (!controlled_.unseen_library.empty() && !has_failed()) {
    note(
        fmt::format("{} is not instrumented, so calls into it were taken to order the threads that "
                    "made them, which may hide races",
                    controlled_.unseen_library));
  }
  if (concurrent && !has_failed() && controlled_.rounds >= rounds_to_expect_overlap &&
      controlled_.overlapped == 0) {
    note(
        "no controlled round could switch threads inside an operation, so those rounds tested "
        "nothing concurrent. If the structure is in a library, give its sources after '--'");
  }
  const bool used_real_threads = result_.totals.rounds > controlled_.rounds;
  if (concurrent && !has_failed() && used_real_threads &&
      std::min(options_.cores, available_cores()) == 1) {
    note("with one core, real threads took turns and never ran in parallel");
  }
  if (result_.totals.instances_replaced > 0) {
    note("its memory kept growing, so the soak went on with a new instance from time to time");
  }
  if (used_hooks_) {
    if (auto text = note_on_instrumentation(structure_.plugin->hooked)) note(std::move(*text));
  }
  report_side_effects();
  const std::optional<SavedRound>& last = has_failed() ? result_.failed_round : last_round_;
  if (last && !options_.save_history.empty()) {
    try {
      replace_file(options_.save_history, round_text(*last));
    } catch (const InputError& error) {
      terminal_.error(error.what());
      if (!has_failed()) settle(RunVerdict::error, error.what());
    }
  }
  return std::move(result_);
}

}  // namespace hindsight
