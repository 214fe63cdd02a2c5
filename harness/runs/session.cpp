#include "harness/runs/session.hpp"

#include <fmt/core.h>

#include "checkers/checker.hpp"
#include "checkers/parallel.hpp"
#include "checkers/text.hpp"
#include "harness/board/transcript.hpp"
#include "harness/failures/round_file.hpp"
#include "harness/reports/history_report.hpp"
#include "harness/reports/progress.hpp"
#include "harness/supervision/diagnosis.hpp"
#include "harness/system/files.hpp"
#include "harness/system/interrupts.hpp"
#include "workloads/plan.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_undecided_files = 10;

/// A round that is running when time is up gets a moment to finish, and is then cut short. What it
/// has done is checked all the same.
Stop stop_level(Duration overdue) {
  if (overdue < 0s) return Stop::no;
  if (overdue < 200ms) return Stop::after_round;
  return overdue < 1s ? Stop::skip_to_closing : Stop::now;
}

Board board_for(const Stage& stage, const Workload& workload, const Capabilities& can) {
  if (stage.scenario != nullptr) {
    return Board::create(stage.scenario->size() + stage.scenario->closing.size(), 0);
  }
  const RoundSize most = largest_round(workload, can);
  const std::size_t setup_and_closing = std::size_t{3} * most.keys;
  return Board::create(std::size_t{most.threads} * most.operations + setup_and_closing, most.keys);
}

std::string_view last_line(std::string_view text) {
  while (text.ends_with('\n')) text.remove_suffix(1);
  return text.substr(text.rfind('\n') + 1);
}

}  // namespace

Session::Session(const Structure& structure, const RunOptions& options, Terminal& terminal)
    : structure_(structure),
      options_(options),
      terminal_(terminal),
      result_{.structure = structure.name, .seed = options.seed} {}

Job Session::job_for(const Stage& stage, std::uint64_t rounds) const {
  const bool repeat = stage.scenario != nullptr;
  const bool soak = options_.workload.kind == WorkloadKind::soak;
  return {.task = repeat ? Task::repeat : Task::generate,
          .plugin = structure_.plugin->library,
          .structure = structure_.name,
          .settings = options_.settings,
          .cores = options_.cores,
          .workload = options_.workload,
          .sequential = stage.sequential,
          .seed = repeat ? stage.instance_seed : options_.seed,
          .first_round = soak && !repeat ? 0 : result_.coverage.rounds,
          .rounds = rounds};
}

void Session::run(const Stage& stage) {
  const Duration time = std::min(stage.budget.time, options_.budget.time - spent_);
  const auto rounds =
      std::min(stage.budget.rounds, options_.budget.rounds - result_.coverage.rounds);
  if (result_.verdict != RunVerdict::pass || interrupted() || time <= 0s || rounds == 0) return;

  scheduler_ = stage.sequential ? "sequential" : "native";
  const Board board = board_for(stage, options_.workload, structure_.can);
  if (stage.scenario != nullptr) board.post(*stage.scenario);
  Worker worker(job_for(stage, rounds), board, options_.hang_timeout);
  supervise(worker, board, time);
  conclude(worker, board);
}

void Session::supervise(Worker& worker, const Board& board, Duration time) {
  Worker* const only = &worker;
  Clock::time_point start = Clock::now();
  std::optional<Clock::time_point> interruption;
  while (worker.service()) {
    const Clock::time_point now = Clock::now();
    if (board->phase.load() <= Phase::starting_process) start = now;  // loading is not counted
    if (interrupted() && !interruption) interruption = now;
    if (interruption && now - *interruption > 500ms) worker.dismiss();
    board->stop.store(interruption ? Stop::now : stop_level(now - start - time));

    while (const auto message = worker.next_message()) {
      if (message->undecided) save_undecided(board);
      worker.reply();
    }
    show_progress(board, spent_ + (now - start));
    const Duration left = time - (now - start);
    const bool loading = start == now;
    Worker::await_any({&only, 1}, loading ? 1ms : (left > 0s ? left : 10ms));
  }
  spent_ += Clock::now() - start;
}

void Session::show_progress(const Board& board, Duration elapsed) {
  if (!terminal_.wants_progress()) return;
  terminal_.progress(
      progress_line({.structure = structure_.name,
                     .scheduler = scheduler_,
                     .rounds = result_.coverage.rounds + board->tally.rounds.get(),
                     .operations = result_.coverage.operations + board->tally.operations.get(),
                     .elapsed = elapsed,
                     .budget = options_.budget}));
}

void Session::settle(RunVerdict verdict, std::string message) {
  result_.verdict = verdict;
  result_.message = std::move(message);
}

void Session::conclude(const Worker& worker, const Board& board) {
  Coverage& coverage = result_.coverage;
  const std::uint64_t rounds_before = coverage.rounds;
  coverage.add(board, scheduler_);
  printed_bytes_ += worker.exit().output_bytes;
  if (!worker.exit().output.empty()) printed_ = worker.exit().output;

  const Diagnosis diagnosis = diagnose(worker.exit(), board);
  if (diagnosis.outcome == Outcome::refused) return settle(RunVerdict::error, diagnosis.message);
  if (diagnosis.outcome == Outcome::lost) return settle(RunVerdict::unknown, diagnosis.message);
  if (diagnosis.outcome == Outcome::finished) {
    if (!options_.save_history.empty()) last_round_ = read_round(board);
    return;
  }

  SavedRound round = read_round(board);
  round.failure = {diagnosis.kind, diagnosis.message, worker.exit().output};
  if (diagnosis.kind == FailureKind::violation) {
    // The worker shares its memory with the structure, so its word alone accuses no one.
    const CheckResult check = Checker(spread_over_cores(options_.cores)).check(round.history);
    if (check.verdict != Verdict::violation) {
      return settle(RunVerdict::unknown,
                    "the worker rejected a history that is linearizable, so its memory was "
                    "probably overwritten; try '-- -fsanitize=address'");
    }
    result_.stuck = check.stuck;
    round.failure->message = explain_violation(round.history, check.stuck);
  }
  const bool round_was_tallied = board->phase.load() > Phase::checking;
  if (!round_was_tallied || coverage.rounds == rounds_before) {
    ++coverage.rounds;
    coverage.operations += round.history.operations.size();
  }
  settle(RunVerdict::fail, round.failure->message);
  result_.failed_round = std::move(round);
  save_failure();
}

SavedRound Session::read_round(const Board& board) const {
  SavedRound round{.history = {.model = structure_.can.model},
                   .origin = RoundOrigin{.structure = structure_.name,
                                         .plugin = structure_.plugin->source,
                                         .build = structure_.plugin->build,
                                         .settings = options_.settings,
                                         .hang_timeout = options_.hang_timeout,
                                         .scheduler = scheduler_,
                                         .workload = options_.workload,
                                         .seed = options_.seed,
                                         .round = board->round.get(),
                                         .instance_seed = board->instance_seed.get()},
                   .scenario = Scenario{}};
  if (board->phase.load() <= Phase::preparing) return round;
  Transcript transcript(structure_.can);
  transcript.read(board);
  round.history = transcript.history();
  round.scenario = board.scenario();
  return round;
}

void Session::save_undecided(const Board& board) {
  if (undecided_files_.size() >= most_undecided_files) return;
  try {
    undecided_files_.push_back(save_round(read_round(board), options_.out, "undecided-"));
  } catch (const InputError& error) {
    terminal_.warn(error.what());
  }
}

void Session::save_failure() {
  // A finding may have taken all night, so a full disk does not get to lose it at the first try.
  for (const std::filesystem::path& folder : {options_.out, system_temporary_folder()}) {
    try {
      result_.failure_file = save_round(result_.failed_round.value(), folder);
      return;
    } catch (const InputError& error) {
      terminal_.warn(error.what());
    }
  }
}

RunResult Session::finish(bool concurrent) {
  result_.seconds = std::chrono::duration<double>(spent_).count();
  if (result_.verdict == RunVerdict::pass) {
    if (interrupted()) {
      settle(RunVerdict::unknown, "interrupted before the budget was spent; nothing had failed");
    } else if (auto reason = result_.coverage.why_inconclusive(concurrent)) {
      settle(RunVerdict::unknown, std::move(*reason));
    }
  }
  if (printed_bytes_ > 0 && !result_.failed_round) {
    terminal_.note(fmt::format("{} printed {}, ending with: {}", printable(structure_.name),
                               counted(printed_bytes_, "byte"),
                               printable(abbreviated(last_line(printed_), 200))));
  }
  if (!undecided_files_.empty()) {
    terminal_.warn(fmt::format(
        "{}: the checker could not decide {}. Saved for 'hindsight check':\n  {}", structure_.name,
        counted(result_.coverage.undecided, "round"), joined(undecided_files_, "\n  ")));
  }
  const std::optional<SavedRound>& last = result_.failed_round ? result_.failed_round : last_round_;
  if (last && !options_.save_history.empty()) {
    try {
      replace_file(options_.save_history, round_text(*last));
    } catch (const InputError& error) {
      terminal_.error(error.what());
      if (result_.verdict != RunVerdict::fail) settle(RunVerdict::error, error.what());
    }
  }
  return std::move(result_);
}

}  // namespace hindsight
