#include "harness/worker/program/rounds.hpp"

#include <sys/resource.h>

#include "checkers/check/checker.hpp"
#include "harness/common/protocol/passed_histories.hpp"
#include "harness/common/protocol/transcript.hpp"
#include "harness/worker/base/endings.hpp"
#include "harness/worker/program/channel.hpp"
#include "harness/worker/program/soak_life.hpp"
#include "workloads/generator.hpp"

namespace hindsight {
namespace {

/// Enough for all but the hardest rounds, which are cheaper to skip than to decide.
CheckLimits limits_for(const History& history) {
  // With no keys, a step works on the whole state.
  const std::uint64_t steps = history.has_keys() ? 50'000'000 : 1'000'000;
  return {.bytes = std::size_t{1} << 30U, .steps = steps + 1000 * history.operations.size()};
}

std::uint64_t peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-union-access)
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
}

class Rounds {
 public:
  Rounds(const RoundsJob& job, const Capabilities& can, SharedRecord& shared, Executor& executor,
         ModelRunner* model)
      : job_(job),
        can_(can),
        model_(model),
        shared_(shared),
        executor_(executor),
        generator_(job.workload, can, job.seed),
        transcript_(can),
        soak_(!job.repeats && job.workload.kind == WorkloadKind::soak &&
              !job.scheduler->is_controlled()) {
    if (job.repeats) scenario_ = shared.calls().scenario();
    keys_ = keys_used(scenario_).size();
    if (job.repeats && job.scheduler->is_controlled()) passed_.emplace(shared.calls(), *can.model);
  }

  void run() {
    std::uint64_t number = job_.first_scenario;
    for (bool fresh = true; true;) {
      as_harness([&] { prepare(number, fresh); });
      const std::optional<std::string> complaint =
          executor_.run_round(shared_.progress().instance_seed.get());
      const Verdict verdict = as_harness([&] { return judge(complaint); });
      if (!soak_) executor_.destroy_instance();
      const RoundOutcome outcome = as_harness([&] { return conclude(verdict); });
      fresh = outcome.scenario_done;
      number += fresh ? job_.scenario_stride : 0;
      if (is_last_round(outcome)) break;
      if (soak_ && life_.ends_with_round(as_harness(peak_memory))) {
        executor_.destroy_instance();
        shared_.tally().instances_replaced.add(1);
      }
    }
    if (soak_) executor_.destroy_instance();
  }

 private:
  [[nodiscard]] bool is_last_round(const RoundOutcome& outcome) const {
    const std::uint64_t done = shared_.tally().rounds.get();
    const bool only_scenario_exhausted =
        outcome.scenario_done && job_.repeats && job_.scheduler->is_enumerated();
    return done >= job_.rounds || only_scenario_exhausted ||
           (done > 0 && shared_.stop().load(std::memory_order_relaxed) != Stop::no);
  }

  void prepare(std::uint64_t number, bool fresh) {
    shared_.progress().phase.store(Phase::preparing, std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_seq_cst);
    shared_.progress().executions.add(1);
    if (!fresh) return shared_.calls().rewind();

    shared_.progress().round.set(number);
    if (const std::optional<std::uint64_t> seed = executor_.post_own_scenario(number)) {
      shared_.progress().instance_seed.set(*seed);
      return executor_.start_scenario(number);
    }
    if (job_.repeats) {
      shared_.progress().instance_seed.set(job_.instance_seed);
    } else {
      shared_.progress().instance_seed.set(Random(~job_.seed, soak_ ? 0 : number).next());
      generator_.generate(number, scenario_);
      keys_ = generator_.keys();
    }
    if (soak_) {
      shared_.calls().post_initial(
          life_.is_new() ? std::vector<Entry>{}
                         : family_of(can_)->contents_after(transcript_.closing_reads()),
          transcript_.history().atoms);
    }
    shared_.calls().post(scenario_);
    executor_.start_scenario(number);
  }

  /// A round that is recalled leaves the transcript as it was, which has the same calls.
  Verdict check_history() {
    if (executor_.ran_setup()) transcript_.forget_setup();
    if (const auto overlapped = passed_ ? passed_->recall() : std::nullopt) {
      overlapped_ = *overlapped;
      return Verdict::linearizable;
    }
    transcript_.read(shared_.calls(), executor_.contents_after_setup());
    overlapped_ = transcript_.overlapped();
    const History& history = transcript_.history();
    const Verdict verdict = model_ != nullptr
                                ? model_->check(history, limits_for(history))
                                : checker_.check(history, limits_for(history)).verdict;
    if (passed_ && verdict == Verdict::linearizable) passed_->note_pass();
    return verdict;
  }

  Verdict judge(const std::optional<std::string>& complaint) {
    shared_.progress().phase.store(Phase::checking, std::memory_order_release);
    const Verdict verdict = check_history();
    if (job_.is_survey) return Verdict::linearizable;
    if (verdict == Verdict::violation) end_worker(Ending::violation);
    if (complaint) end_worker(Ending::invariant, *complaint);
    return verdict;
  }

  RoundOutcome conclude(Verdict verdict) {
    shared_.progress().phase.store(Phase::checking, std::memory_order_release);
    const RoundOutcome outcome = executor_.finish_round();
    if (!outcome.counts) return outcome;
    shared_.tally().rounds.add(1);
    shared_.tally().by_scheduler[shared_.progress().scheduler % scheduler_kinds.size()].add(1);
    if (verdict == Verdict::linearizable) {
      count_coverage(transcript_.history());
    } else {
      shared_.tally().undecided.add(1);
      if (!job_.foreground.is_on) report_undecided_round();
    }
    return outcome;
  }

  void count_coverage(const History& history) {
    Tally& tally = shared_.tally();
    for (const Operation& op : history.operations) {
      tally.by_kind[static_cast<std::size_t>(op.kind)].add(1);
      tally.results.add(op.result != Atom::missing ? 1 : 0);
    }
    if (may_do_nothing_.bits != 0) count_successes(history);
    tally.operations.add(history.operations.size());
    tally.overlapped.add(overlapped_);
    tally.most_threads.raise_to(shared_.calls().threads());
    tally.most_keys.raise_to(keys_);
  }

  /// A collection's closing pops must succeed, and so show nothing of the others.
  void count_successes(const History& history) {
    const std::size_t left_out = history.has_keys() ? 0 : transcript_.closing_reads().size();
    for (const Operation& op :
         std::span(history.operations).first(history.operations.size() - left_out)) {
      if (!may_do_nothing_.has(op.kind)) continue;
      const bool lists = history.model->signature(op.kind).returns_list();
      const bool succeeded =
          is_datum(op.result) && (lists ? !history.lists[op.result].empty()
                                        : op.kind != OpKind::push_many || op.result != Atom{0});
      shared_.tally().best_effort_calls[static_cast<std::size_t>(op.kind)].add(1);
      shared_.tally().best_effort_successes[static_cast<std::size_t>(op.kind)].add(succeeded ? 1
                                                                                             : 0);
    }
  }

  const RoundsJob& job_;
  const Capabilities& can_;
  OpSet may_do_nothing_ = can_.may_do_nothing();
  ModelRunner* model_;
  SharedRecord& shared_;
  Executor& executor_;
  Generator generator_;
  Scenario scenario_;
  std::size_t keys_ = 0;  // of the last scenario that was not the executor's own
  Transcript transcript_;
  std::uint64_t overlapped_ = 0;  // calls of the current round
  std::optional<PassedHistories> passed_;
  Checker checker_;
  bool soak_;
  SoakLife life_;
};

}  // namespace

void run_rounds(const RoundsJob& job, const Capabilities& can, SharedRecord& shared,
                Executor& executor, ModelRunner* model) {
  Rounds(job, can, shared, executor, model).run();
}

}  // namespace hindsight
