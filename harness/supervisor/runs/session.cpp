#include "harness/supervisor/runs/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "harness/common/system/cores.hpp"
#include "harness/supervisor/plugins/instrumentation.hpp"
#include "harness/supervisor/runs/depth_limits.hpp"
#include "harness/supervisor/runs/progress.hpp"
#include "harness/supervisor/shrinking/confirmation.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {
namespace {

/// A failure that cannot be confirmed leaves the verdict in doubt, and a later one may yet settle
/// it. So the controlled search goes on, but for no more such failures than this.
constexpr int most_unconfirmed_failures = 8;

}  // namespace

Session::Session(const Structure& structure, const RunOptions& options, Terminal& terminal)
    : knowledge_(structure),
      context_(context_of(structure, options, terminal, knowledge_)),
      result_{.structure = structure.name, .seed = options.seed},
      byproducts_(context_),
      depth_(first_depth(structure.can, options.workload)),
      hooks_work_(!structure.plugin->hooked.empty()),
      control_works_(hooks_work_) {
  result_.model = structure.can.model;
  result_.kept_going = options.keep_going;
  for (const Signature& operation : structure.can.model->operations) {
    const bool needs_snapshot =
        operation.snapshot > SnapshotUse::takes && !structure.can.operations.has(OpKind::snapshot);
    if (operation.abi_code != 0 && !needs_snapshot && !structure.can.operations.has(operation.kind))
      result_.not_offered.emplace_back(operation.name);
  }
  if (!hooks_work_ && options.scheduler != schedulers::native) {
    facts_.schedulers_lost =
        "only the native scheduler ran, because " + structure.plugin->why_not_hooked;
  }
}

Budget Session::left() const {
  return context_.options.budget.less({spent_, result_.totals.rounds});
}

bool Session::can_run(const SchedulerKind* scheduler) const {
  const bool soak = context_.options.workload.kind == WorkloadKind::soak;
  const bool goes_deep = depth_for({scheduler}).largest_script > 0;
  const bool allowed = scheduler->is_controlled()
                           ? control_works_ && (!soak || goes_deep)
                           : real_threads_work_ && (hooks_work_ || !scheduler->needs_hooks());
  return allowed && result_.verdict == RunVerdict::pass && !interrupted() && !left().is_spent();
}

void Session::note(std::string text) {
  if (std::ranges::count(result_.notes, text) == 0) result_.notes.push_back(std::move(text));
}

void Session::settle(RunVerdict verdict, std::string message) {
  result_.verdict = verdict;
  result_.message = std::move(message);
}

Depth Session::depth_for(const Stage& stage) const {
  Depth depth = depth_;
  if (stage.scheduler->threading != Threading::sampled || stage.repeats) depth.largest_script = 0;
  depth.may_skip_teardown = stage.depth.may_skip_teardown;
  return depth;
}

StageListener Session::listener_for(const Stage& stage, const Interlude& interlude) {
  const auto show_progress = [this, &stage](std::uint64_t rounds, std::uint64_t operations,
                                            Duration elapsed) {
    if (!context_.terminal.wants_progress()) return;
    context_.terminal.progress(
        progress_line({.structure = result_.structure,
                       .scheduler = std::string(stage.is_auto ? "auto" : stage.scheduler->name),
                       .rounds = result_.totals.rounds + rounds,
                       .operations = result_.totals.operations + operations,
                       .elapsed = spent_ + elapsed,
                       .budget = context_.options.budget}));
  };
  StageListener listener{
      show_progress, [this](const auto& read_round) { byproducts_.save_undecided(read_round); }};
  if (!interlude) return listener;
  listener.on_interlude = [this, &stage, &interlude, last = Duration{}](Duration elapsed) mutable {
    spent_ += elapsed;  // it counts for good once the stage has ended
    interlude(elapsed - std::exchange(last, elapsed));
    const bool goes_on = can_run(stage.scheduler) && models_to_search() == stage.memory_models;
    spent_ -= elapsed;
    return goes_on;
  };
  return listener;
}

void Session::run(Stage stage, const Interlude& interlude) {
  const RunOptions& options = context_.options;
  const bool soak = options.workload.kind == WorkloadKind::soak && !stage.repeats;
  std::uint64_t& next_scenario =
      stage.scheduler->is_controlled() ? next_controlled_scenario_ : next_real_scenario_;
  stage.budget = stage.budget.within(left());
  while (can_run(stage.scheduler) && !stage.budget.is_spent()) {
    stage.first_scenario = soak && !stage.scheduler->is_controlled() ? 0 : next_scenario;
    stage.depth = depth_for(stage);
    stage.pushes_fail = pushes_fail_;
    stage.memory_models = models_to_search();
    StageResult result = knowledge_.run(options, stage, listener_for(stage, interlude));
    drop_findings_ruled_out();
    if (result.waited_in_vain && learn_that_pushes_fail() && !stage.repeats) continue;
    next_scenario = std::max(next_scenario, result.next_scenario);
    // The wait for a structure that turns out to be stuck is not taken from the other schedulers.
    if (result.diagnosis.outcome != Outcome::uncontrollable) spent_ += result.time;
    stage.budget = stage.budget.less({result.time, result.totals.rounds});
    const Duration spent_before = spent_;
    const bool ended_early = result.diagnosis.outcome == Outcome::failed ||
                             result.diagnosis.outcome == Outcome::slow_teardown ||
                             result.was_ruled_out || result.was_called_off;
    absorb(std::move(result), stage);
    stage.budget = stage.budget.less({spent_ - spent_before, 0});
    // An exhaustive search of one scenario would only come to the same failure again.
    if (stage.repeats && stage.scheduler->is_enumerated() && has_failed()) return;
    if (!ended_early) return;  // if that settled nothing, the stage goes on
  }
}

std::optional<std::string> Session::follow(const SavedRound& round) {
  Trial trial = context_.trials.trial(
      round, {.keeps_origin = false, .attempts = can_fix_addresses() ? 1 : confirmation_attempts});
  if (!trial.round) return std::nullopt;
  std::optional<std::string> divergence;
  if (const auto& trace = trial.round->trace)
    divergence = describe_divergence(*round.schedule, *trace, round.scenario->threads.size());
  spent_ += trial.fails() ? trial.time : Duration{};
  if (!trial.fails()) trial.totals = {};
  if (!divergence) trial.round->origin->shrunk_from = round.origin.value().shrunk_from;
  if (!divergence && round.origin->build == context_.structure.plugin->build) {
    trial.round->other_machines = round.other_machines;
    trial.round->advice = round.advice;
  }
  absorb(std::move(trial), {schedulers::stored});
  return divergence;
}

void Session::absorb(StageResult result, const Stage& stage) {
  result_.totals.add(result.totals);
  if (stage.scheduler->is_controlled()) facts_.controlled.add(result.totals);
  used_hooks_ = used_hooks_ || (stage.scheduler->needs_hooks() && result.totals.rounds > 0);
  used_control_ = used_control_ || stage.scheduler->is_controlled();
  meter_.add(result.marks, spent_);
  byproducts_.collect(result);
  if (result_.verdict == RunVerdict::fail) return;  // in an interlude
  const std::string& message = result.diagnosis.message;
  switch (result.diagnosis.outcome) {
    case Outcome::finished: return;
    case Outcome::slow_teardown: return examine(std::move(result), stage.scheduler);
    case Outcome::lost: return settle(RunVerdict::unknown, message);
    case Outcome::own_fault: return set_aside_own_fault(stage.scheduler, message);
    case Outcome::uncontrollable: return give_up_on(stage.scheduler, message);
    case Outcome::refused: return settle(RunVerdict::error, message);
    case Outcome::failed: break;
  }
  // The rounds that a known fault cuts short cost time, as does telling that it is known.
  const auto start = std::chrono::steady_clock::now();
  const std::size_t known = result_.findings.size();
  if (!context_.options.keep_going || distinct_.is_worth_examining(*result.round))
    examine(std::move(result), stage.scheduler);
  if (known > 0 && known == result_.findings.size())
    spent_ += std::chrono::steady_clock::now() - start;
}

void Session::examine(StageResult result, const SchedulerKind* scheduler) {
  const RunOptions& options = context_.options;
  const bool was_slow = result.diagnosis.outcome == Outcome::slow_teardown;
  const auto is_known = [&](const SavedRound& round) {
    return options.keep_going && distinct_.has_known_cause(round, context_.trials);
  };
  Conclusion conclusion = investigate(
      {.ended = std::move(result),
       .needs_confirming = scheduler->is_controlled() && scheduler != schedulers::stored,
       .can_control = control_works_,
       .time_left = std::max(options.budget.time + options.hang_timeout - spent_, Duration{}),
       .is_known = is_known},
      context_);
  if (was_slow && !std::holds_alternative<TeardownLimit>(conclusion))
    depth_.hurries_teardown = false;  // from now on it gets the whole hang timeout
  std::visit([this](auto& what) { this->collect(std::move(what)); }, conclusion);
}

void Session::collect(Finding finding) {
  if (!finding.repeats_exactly)
    note("a new process did not repeat this failure exactly, so a replay may take several tries");
  finding.rounds = result_.totals.rounds;
  finding.seconds = std::chrono::duration<double>(spent_).count();
  if (context_.options.keep_going) return distinct_.add(std::move(finding), result_.findings);
  result_.findings.insert(result_.findings.begin(), std::move(finding));
  drop_findings_ruled_out();
  if (models_to_search().empty()) settle_as_failed();
}

/// Many users run only on x86-64, so a failure that it does not show must not hide one that it
/// does.
MemoryModels Session::models_to_search() const {
  const RunOptions& options = context_.options;
  if (options.keep_going || !has_failed()) return options.detectors.memory_models();
  const MemoryModel model = result_.findings.front().round.memory_model();
  if (model <= MemoryModel::x86_64 || result_.findings.size() > memory_model_kinds.size())
    return {};
  return options.detectors.memory_models() & MemoryModels::plainer_than(model);
}

void Session::drop_findings_ruled_out() {
  std::erase_if(result_.findings, [this](const Finding& finding) {
    if (!knowledge_.rules_out(finding.round)) return false;
    std::error_code ignored;
    for (const auto& file : {finding.file, finding.unshrunk_file})
      std::filesystem::remove(file, ignored);
    return true;
  });
}

void Session::collect(const TeardownLimit& limit) {
  depth_.longest_torn_down = std::min(depth_.longest_torn_down, limit.longest_setup);
  note(limit.note);
}

void Session::collect(CheckpointAtFault /*fault*/) {
  depth_.checkpoints = false;
  note(
      "a round that started from a checkpoint failed, and did not when it ran its own set-up, so "
      "later deep rounds each ran theirs");
}

void Session::collect(const Unconfirmed& failure) {
  if (unconfirmed_failures_++ == 0) {
    doubt_ = fmt::format("a controlled round had a failure ({}) that {}. It is saved in {}",
                         name_of(failure.round.failure->kind), failure.why,
                         context_.save(failure.round, "unconfirmed-").string());
  }
  if (unconfirmed_failures_ == most_unconfirmed_failures)
    give_up_on(schedulers::pct, "its controlled failures could not be confirmed");
}

void Session::settle_as_failed() {
  if (result_.verdict != RunVerdict::pass) note("the search ended early: " + result_.message);
  std::ranges::stable_sort(result_.findings, {},
                           [](const Finding& finding) { return finding.round.memory_model(); });
  const Finding& first = result_.findings.front();
  settle(RunVerdict::fail, first.failure().message);
  result_.notes.insert(result_.notes.end(), first.notes.begin(), first.notes.end());
}

bool Session::learn_that_pushes_fail() {
  if (std::exchange(pushes_fail_, true)) return false;
  const std::string text =
      "a push failed, and it states no capacity, so no later call waited for a value that only "
      "such a push would bring. State its capacity to have those calls tested";
  const bool can_still_remove = context_.structure.can.without_waits().closing_read().has_value();
  can_still_remove ? note(text) : settle(RunVerdict::unknown, text);
  return true;
}

void Session::give_up_on(const SchedulerKind* scheduler, const std::string& reason) {
  control_works_ = false;
  hooks_work_ = hooks_work_ && scheduler->is_controlled();
  facts_.schedulers_lost =
      fmt::format("{}, because {}",
                  hooks_work_ ? "its schedule cannot be controlled, so it ran on real threads"
                              : "only the native scheduler ran",
                  reason);
}

/// If the structure wrote over the worker's memory, another kind of scheduler may catch it doing
/// so.
void Session::set_aside_own_fault(const SchedulerKind* scheduler, const std::string& message) {
  if (doubt_.empty()) doubt_ = message;
  (scheduler->is_controlled() ? control_works_ : real_threads_work_) = false;
}

RunResult Session::finish(bool concurrent) {
  const RunOptions& options = context_.options;
  result_.seconds = std::chrono::duration<double>(spent_).count();
  result_.preemptions = options.preemptions;
  result_.detectors = options.detectors;
  if (has_failed() && result_.verdict != RunVerdict::fail) settle_as_failed();
  if (result_.verdict == RunVerdict::pass && !doubt_.empty()) settle(RunVerdict::unknown, doubt_);
  if (result_.verdict == RunVerdict::pass && interrupted())
    settle(RunVerdict::unknown, "interrupted before the budget was spent; nothing had failed");
  facts_.concurrent = concurrent;
  facts_.time_ran_out = left().is_spent() && left().rounds > 0;
  facts_.one_core = std::min(options.cores, available_cores()) == 1;
  const Plugin& plugin = *context_.structure.plugin;
  if (used_hooks_) facts_.unhooked_parts = parts_without_hooks(plugin.hooked);
  if (used_control_) facts_.built_by_hand = objects_built_by_hand(plugin.hooked);
  facts_.models_withheld = knowledge_.withheld() & options.detectors.memory_models();
  facts_.why_withheld = knowledge_.why_withheld();
  if (knowledge_.has_kept_x86_order()) facts_.why_for_x86 = knowledge_.why_for_x86();
  if (result_.verdict == RunVerdict::pass && !options.allow_unhooked && control_works_ &&
      facts_.may_be_unhooked()) {
    facts_.own_work = find_own_work(context_.structure.can, facts_.unhooked_parts, context_.trials);
  }
  if (has_failed()) {
    note_hindrances(facts_, result_);
  } else {
    result_.coverage =
        facts_.controlled.rounds > 0
            ? meter_.measure(result_.seconds, SourceFiles(plugin.source.built_in()))
            : Coverage{.why_unmeasured = "no round ran under a controlled scheduler"};
    facts_.unordered_lines = meter_.unordered_lines(SourceFiles(plugin.source.built_in()));
    if (!context_.structure.near_misses.empty()) note(context_.structure.near_misses);
    assess(facts_, options, result_);
  }

  if (result_.totals.instances_replaced > 0) {
    note("its memory kept growing, so the soak went on with a new instance from time to time");
  }
  if (used_control_ && !can_fix_addresses()) {
    note(
        "this system does not let address randomisation be turned off, so a schedule that depends "
        "on the address of code or of a static variable does not replay exactly. In Docker, it "
        "takes a seccomp profile that allows personality(ADDR_NO_RANDOMIZE)");
  }
  byproducts_.deliver(result_);
  return std::move(result_);
}

}  // namespace hindsight
