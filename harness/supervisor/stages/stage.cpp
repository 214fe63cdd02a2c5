#include "harness/supervisor/stages/stage.hpp"

#include <algorithm>
#include <deque>

#include "harness/common/protocol/transcript.hpp"
#include "harness/supervisor/plugins/instrumentation.hpp"
#include "harness/supervisor/stages/budget_clock.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "workloads/family.hpp"
#include "workloads/plan.hpp"
#include "workloads/races.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_events = std::size_t{1} << 20U;
constexpr std::size_t most_allocations = std::size_t{1} << 19U;
constexpr std::size_t most_accesses = std::size_t{1} << 18U;
constexpr std::size_t most_frame_states = std::size_t{1} << 15U;
constexpr std::size_t most_stack_text = std::size_t{16} << 20U;
/// Its rounds take about 10 MB.
constexpr std::uint32_t script_of_any_worker = 6'000;
/// So that even in a long run, what waits for an interlude gets its turn early.
constexpr Duration first_interlude = 400ms;
constexpr int growth_between_interludes = 3;

/// A round that is running when time is up gets a moment to finish, and is then cut short. What it
/// has done is checked all the same.
Stop stop_level(Duration overdue) {
  if (overdue < 0s) return Stop::no;
  if (overdue < 200ms) return Stop::after_round;
  return overdue < 1s ? Stop::skip_to_closing : Stop::now;
}

std::uint32_t workers_for(const Stage& stage, const RunOptions& options) {
  const bool one_search = stage.repeats && stage.scheduler->is_enumerated();
  if (!stage.scheduler->is_controlled() || one_search) return 1;
  return static_cast<std::uint32_t>(
      std::clamp<std::uint64_t>(stage.budget.rounds / 64, 1, options.cores));
}

/// A scenario counts on pushes to succeed, though one with no capacity may refuse any.
bool waited_in_vain(const History& history, FailureKind kind) {
  const auto is_waiting = [&](const Operation& op) {
    const Signature& operation = history.model->signature(op.kind);
    return op.pending && operation.waits && operation.effect == Effect::removes;
  };
  return (kind == FailureKind::deadlock || kind == FailureKind::hang) &&
         history.promises.capacity == 0 && std::ranges::any_of(history.operations, is_waiting) &&
         std::ranges::count(history.operations, Atom::no, &Operation::result) > 0;
}

Control control_for(const Plugin& plugin, const RunOptions& options, const Stage& stage,
                    Repetition repeats) {
  Control control{.config = options.detectors.applied_to(repeats.schedule.config),
                  .memory_models = stage.memory_models,
                  .path = std::move(repeats.schedule.path),
                  .preemptions = options.preemptions,
                  .suppressions = options.detectors.suppressions,
                  .stronger_orders = std::move(repeats.stronger_orders),
                  .switched_off = environment_value("HINDSIGHT_WITHOUT").value_or(""),
                  .explain = stage.is_traced(),
                  .portable = environment_value("HINDSIGHT_VEHICLE") == "threads"};
  // A stored schedule means what it meant when it was stored, whatever is asked or known now.
  if (stage.scheduler != schedulers::stored) control.config.keeps_x86_order = stage.keeps_x86_order;
  if (stage.is_fixed_load != nullptr) {
    for (const auto& [place, is_fixed] : *stage.is_fixed_load)
      (is_fixed ? control.fixed_loads : control.varying_loads).push_back(place);
  }
  if (stage.scheduler->is_controlled() && control.config.checks_races)
    control.hidden_instruction = hidden_ordering_in(plugin.hooked).instruction;
  return control;
}

struct WorkerSlot {
  WorkerSlot(const RecordSize& size, const Stage& stage, const WorkerJob& job,
             Duration hang_timeout)
      : shared(SharedRecord::create(size)) {
    shared.progress().scheduler = static_cast<std::uint8_t>(index_of(stage.scheduler));
    if (stage.repeats) shared.calls().post(*stage.repeats->scenario);
    worker.emplace(job, shared, hang_timeout);
  }

  SharedRecord shared;
  std::optional<Worker> worker;
  std::optional<Diagnosis> diagnosis;  // once it has ended
};

class StageRun {
 public:
  StageRun(const Structure& structure, const RunOptions& options, const Stage& stage,
           const StageListener& listener)
      : structure_(structure), options_(options), stage_(stage), listener_(listener) {
    WorkerJob job = job_for(structure, options, stage);
    auto& share = std::get<RoundsJob>(job.work);
    share.scenario_stride = workers_for(stage, options);
    for (std::uint64_t i = 0; i < share.scenario_stride; ++i, ++share.first_scenario) {
      share.rounds = (stage.budget.rounds + i) / share.scenario_stride;
      slots_.emplace_back(record_size_for(structure, options, stage), stage, job,
                          options.hang_timeout);
      // So that the memory of a run hardly grows with its cores.
      std::uint32_t& largest = share.depth.largest_script;
      largest = std::min(
          largest, std::max(std::min(largest / 2, largest_full_script), script_of_any_worker));
    }
  }

  StageResult run() {
    BudgetClock clock(Clock::now());
    for (std::vector<Worker*> busy = service(); !busy.empty(); busy = service()) {
      const Clock::time_point now = Clock::now();
      const bool loading = std::all_of(slots_.begin(), slots_.end(), [](const WorkerSlot& slot) {
        return slot.shared.progress().phase.load() <= Phase::starting_process;
      });
      if (loading) clock = BudgetClock(now);
      const Duration elapsed = clock.elapsed_at(now);
      const Duration left = stage_.budget.time - elapsed;
      steer(busy, now, left);
      report_progress(elapsed);
      if (listener_.on_interlude && elapsed >= next_interlude_ && left > 0s && !stopping_ &&
          std::ranges::none_of(busy, &Worker::is_stalled)) {
        hold_interlude(busy, elapsed);
        clock.skip_to(Clock::now());
        continue;
      }
      Worker::await_any(busy, loading ? 1ms : (left > 0s ? left : 10ms));
    }
    return conclude(clock.elapsed_at(Clock::now()));
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// Returns the workers that are still running.
  std::vector<Worker*> service() {
    std::vector<Worker*> busy;
    for (WorkerSlot& slot : slots_) {
      if (slot.diagnosis) continue;
      if (!slot.worker->service()) {
        slot.diagnosis = diagnose(slot.worker->exit(), slot.shared);
        stopping_ = stopping_ || slot.diagnosis->outcome != Outcome::finished;
        continue;
      }
      busy.push_back(&*slot.worker);
      while (slot.worker->next_message()) {
        if (listener_.on_undecided) listener_.on_undecided([&] { return read_round(slot); });
        slot.worker->reply();
      }
    }
    return busy;
  }

  void steer(std::span<Worker* const> busy, Clock::time_point now, Duration left) {
    if (interrupted() && !interruption_) interruption_ = now;
    for (WorkerSlot& slot : slots_)
      slot.shared.stop().store(interruption_ ? Stop::now : stop_level(-left));
    const bool gives_up = stage_.abandon_when_due && left < -50ms;
    if (stopping_ || gives_up || (interruption_ && now - *interruption_ > 500ms)) {
      for (Worker* worker : busy) worker->dismiss();
    }
  }

  void hold_interlude(std::span<Worker* const> busy, Duration elapsed) {
    next_interlude_ = growth_between_interludes * elapsed;
    for (const Worker* worker : busy) worker->set_frozen(true);
    stopping_ = called_off_ = !listener_.on_interlude(elapsed);
    for (const Worker* worker : busy) worker->set_frozen(false);
  }

  void report_progress(Duration elapsed) const {
    if (!listener_.on_progress) return;
    std::uint64_t rounds = 0;
    std::uint64_t operations = 0;
    for (const WorkerSlot& slot : slots_) {
      rounds += slot.shared.tally().rounds.get();
      operations += slot.shared.tally().operations.get();
    }
    listener_.on_progress(rounds, operations, elapsed);
  }

  StageResult conclude(Duration time) const {
    StageResult result{.time = time, .was_called_off = called_off_};
    for (const WorkerSlot& slot : slots_) {
      result.totals.add(RunTotals::of(slot.shared));
      result.next_scenario = std::max(result.next_scenario, slot.shared.progress().round.get() + 1);
      result.marks.add(slot.shared.coverage());
      result.output_bytes += slot.worker->exit().output_bytes;
    }
    const WorkerSlot& worst = *std::max_element(slots_.begin(), slots_.end(), [](auto& a, auto& b) {
      return a.diagnosis->outcome < b.diagnosis->outcome;
    });
    result.diagnosis = *worst.diagnosis;
    result.from_checkpoint = worst.shared.progress().from_checkpoint;
    result.longest_teardown = worst.worker->exit().longest_teardown;
    result.code_start = worst.shared.coverage().code.front().start;
    result.output = worst.worker->exit().output;
    const bool failed = result.diagnosis.outcome == Outcome::failed;
    const bool was_slow = result.diagnosis.outcome == Outcome::slow_teardown;
    if (failed || was_slow || stage_.scheduler == schedulers::stored ||
        !options_.save_history.empty())
      result.round = read_round(worst);
    if (!failed) return result;
    if (waited_in_vain(result.round->history, result.diagnosis.kind)) {
      result.diagnosis = {};
      result.waited_in_vain = true;
      return result;
    }

    result.round->failure = {
        result.diagnosis.kind,
        result.diagnosis.message,
        result.output,
        worst.worker->exit().hung || worst.shared.ending().reason.load() == Ending::endless_spin,
        worst.shared.progress().threads_ended.get(),
        result.diagnosis.by_sanitizer};
    if (worst.shared.progress().phase.load() != Phase::stopping_process) {
      ++result.totals.rounds;  // the worker counts only rounds that end
      result.totals.operations += result.round->history.operations.size();
    }
    return result;
  }

  SavedRound read_round(const WorkerSlot& slot) const {
    const SharedRecord& shared = slot.shared;
    SavedRound round{
        .history = {.model = structure_.can.model},
        .origin =
            RoundOrigin{
                .structure = structure_.name,
                .plugin = structure_.plugin->source,
                .build = structure_.plugin->build,
                .settings = options_.settings,
                .detectors = options_.detectors,
                .hang_timeout = options_.hang_timeout,
                .scheduler = std::string(
                    scheduler_kinds.at(shared.progress().scheduler % scheduler_kinds.size()).name),
                .workload = options_.workload,
                .seed = options_.seed,
                .round = shared.progress().round.get(),
                .instance_seed = shared.progress().instance_seed.get()},
        .scenario = Scenario{}};
    // A deep round stands alone, so a replay has no soak to run again.
    if (shared.progress().is_deep) round.origin->workload.kind = WorkloadKind::swarm;
    if (shared.progress().phase.load() <= Phase::preparing) return round;
    Transcript transcript(structure_.can);
    transcript.read(shared.calls());
    round.history = transcript.history();
    round.scenario = shared.calls().scenario();
    if (stage_.scheduler->is_controlled()) round.schedule = shared.trace().schedule();
    if (stage_.is_traced()) round.trace = read_trace(shared);
    return round;
  }

  const Structure& structure_;
  const RunOptions& options_;
  const Stage& stage_;
  const StageListener& listener_;
  std::deque<WorkerSlot> slots_;
  bool stopping_ = false;  // one worker has ended badly, so the others are dismissed
  bool called_off_ = false;
  Duration next_interlude_ = first_interlude;
  std::optional<Clock::time_point> interruption_;
};

}  // namespace

StageResult run_stage(const Structure& structure, const RunOptions& options, const Stage& stage,
                      const StageListener& listener) {
  return StageRun(structure, options, stage, listener).run();
}

WorkerJob job_for(const Structure& structure, const RunOptions& options, const Stage& stage) {
  const Plugin& plugin = *structure.plugin;
  Repetition repeats = stage.repeats.value_or(Repetition{});
  RoundsJob job{.scheduler = stage.scheduler,
                .workload = options.workload,
                .seed = options.seed,
                .repeats = stage.repeats.has_value(),
                .instance_seed = repeats.instance_seed,
                .is_auto = stage.is_auto,
                .first_scenario = stage.first_scenario,
                .rounds = stage.budget.rounds,
                .cores = options.cores,
                .pushes_fail = stage.pushes_fail,
                .fills_heap = repeats.fills_heap,
                .is_survey = stage.is_survey,
                .depth = stage.depth,
                .control = control_for(plugin, options, stage, std::move(repeats))};
  if (stage.scheduler->is_controlled()) job.workload.scale = stage.scheduler->scale;
  return {stage.scheduler->needs_hooks() ? plugin.hooked : plugin.library, structure.name,
          options.settings, std::move(job)};
}

RecordSize record_size_for(const Structure& structure, const RunOptions& options,
                           const Stage& stage) {
  RecordSize size{.events = stage.scheduler->is_controlled() ? most_events : 0,
                  .allocations = stage.is_traced() ? most_allocations : 0,
                  .accesses = stage.is_traced() ? most_accesses : 0,
                  .frames = stage.is_traced() ? most_frame_states : 0,
                  .text = stage.is_traced() ? most_stack_text : 0,
                  .listings = structure.can.returns_lists() ? round_entry_limit : 0};
  if (stage.repeats) {
    size.records = stage.repeats->scenario->size() + stage.repeats->scenario->closing.size();
    return size;
  }
  const RoundSize most = largest_round(options.workload, structure.can);
  const std::size_t setup_and_closing = std::size_t{4} * most.keys + most_extra_calls_alone;
  const std::size_t records_per_call = 1 + family_of(structure.can)->closing_calls_per_call();
  size.records = records_per_call * most.threads * most.operations + setup_and_closing;
  size.entries = most.keys;
  if (stage.depth.largest_script > 0) {
    // Each thread's calls, and a closing read for each of those.
    size.records += most_script_steps(stage.depth.largest_script) +
                    2 * std::size_t{most.threads} * (most.operations + most_race_calls);
  }
  return size;
}

}  // namespace hindsight
