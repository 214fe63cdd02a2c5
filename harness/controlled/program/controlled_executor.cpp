#include "harness/controlled/program/controlled_executor.hpp"

#include "harness/controlled/deep/deep_search.hpp"
#include "harness/controlled/program/round_runner.hpp"
#include "harness/controlled/runtime/runtime.hpp"
#include "harness/controlled/strategies/random_walk.hpp"
#include "harness/controlled/strategies/search.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

/// A scenario that is repeated starts from a checkpoint if its set-up is at least this long.
constexpr std::size_t setup_worth_a_checkpoint = 48;

/// Decides what each round is, and leaves the running of it to a RoundRunner.
class ControlledExecutor final : public Executor {
 public:
  ControlledExecutor(Subject& subject, const Capabilities& can, SharedRecord& shared,
                     const WorkerJob& job)
      : job_(job),
        shared_(shared),
        runner_(subject, shared, job.depth.checkpoints && !job.explain && !job.foreground),
        search_(make_search(job, shared.tally().search)),
        deep_(job, can, shared) {
    if (job.kind != JobKind::repeat) return;
    const Steps setup = shared.calls().scenario().setup;
    // What an object holds at a checkpoint is known only to its model.
    repeats_long_setup_ = setup.size() >= setup_worth_a_checkpoint && !can.model->is_users_object();
    for (const Step& step : setup) repeated_contents_.apply(step);
  }

  std::optional<std::uint64_t> post_own_scenario(std::uint64_t number) override {
    if (repeats_long_setup_ && scenarios_ > 0) {  // it is posted, with the set-up's results
      shared_.calls().rewind();
      return job_.instance_seed;
    }
    kind_ = deep_.post_scenario(number);
    shared_.progress().is_deep = kind_ != DeepSearch::Kind::none;
    return shared_.progress().is_deep ? std::optional(deep_.instance_seed()) : std::nullopt;
  }

  void start_scenario(std::uint64_t number) override {
    ++scenarios_;
    runner_.start_scenario();
    if (kind_ == DeepSearch::Kind::scouting) return;
    ScenarioTraits traits{
        .by_place = kind_ == DeepSearch::Kind::race || job_.schedule.style.by_place,
        .has_own_threads = runtime.threads.has_had_own_threads()};
    // Looking takes a moment, which a search that ends at once should not pay.
    traits.has_assembly =
        (scenarios_ > 32 || job_.schedule.style.assembly_steps) && runtime.has_assembly();
    if (kind_ == DeepSearch::Kind::race) traits.reuse_memory = deep_.reuses_memory();
    if (repeats_long_setup_)
      traits.reuse_memory = job_.schedule.style.reuse_memory != (scenarios_ / 64 % 4 == 3);
    search_->start_scenario(number, traits);
  }

  std::optional<std::string> run_round(std::uint64_t seed) override {
    if (kind_ == DeepSearch::Kind::scouting) {
      Random draw(seed);
      walk_.start_round(draw, 0);
      deep_.end_scouting(runner_.scout(fitted({&walk_, {.reuse_memory = deep_.reuses_memory()}}),
                                       seed, deep_.scout(), deep_.scouting_allowance()));
      return runner_.finish_calls(/*may_skip_teardown=*/false);
    }
    const bool is_race = kind_ == DeepSearch::Kind::race;
    runner_.set_up(fitted(search_->next_attempt()), seed,
                   /*shares_setup=*/is_race || repeats_long_setup_);
    return runner_.finish_calls(is_race || job_.depth.may_skip_teardown);
  }

  [[nodiscard]] const Contents* contents_at_checkpoint() const override {
    if (!shared_.progress().from_checkpoint) return nullptr;
    return repeats_long_setup_ ? &repeated_contents_ : &deep_.contents();
  }

  void destroy_instance() override { runner_.tear_down(); }

  RoundOutcome finish_round() override {
    RoundOutcome outcome = kind_ == DeepSearch::Kind::scouting ? RoundOutcome{} : review();
    Tally& tally = shared_.tally();
    settle_held_counts(outcome.counts);
    runtime.monitor.count_tested(tally, outcome.counts);
    for (const WeakStep& step : shared_.trace().weak_steps())
      tally.weak_choices.at(static_cast<std::size_t>(step.choice.kind)).add(outcome.counts ? 1 : 0);
    const std::uint64_t work = runner_.take_work();
    deep_.note_round(work);
    if (deep_.is_overdue()) outcome.scenario_done = true;
    tally.work.add(work);
    tally.deep_work.add(kind_ != DeepSearch::Kind::none ? work : 0);
    tally.deep_rounds.add(outcome.counts && kind_ == DeepSearch::Kind::race ? 1 : 0);
    tally.longest_sleep.set(
        static_cast<std::uint64_t>(runtime.dispatcher.timeouts().longest_unskipped()) / 1'000'000);
    return outcome;
  }

 private:
  [[nodiscard]] Attempt fitted(Attempt attempt) const {
    attempt.style.skips_teardown =
        job_.schedule.style.skips_teardown ||
        shared_.calls().lanes()[setup_lane].count > job_.depth.longest_torn_down;
    return attempt;
  }

  RoundOutcome review() {
    const SearchOutcome outcome =
        search_->review({shared_.trace().events(), runtime.dispatcher.choices()});
    const bool was_cut_short =
        shared_.stop().load(std::memory_order_relaxed) >= Stop::skip_to_closing;
    if (outcome.divergence && !was_cut_short) runtime.report_unrepeatable(*outcome.divergence);
    return {outcome.counts, outcome.scenario_done};
  }

  const WorkerJob& job_;
  SharedRecord& shared_;
  RoundRunner runner_;
  std::unique_ptr<Search> search_;
  DeepSearch deep_;
  RandomWalk walk_;  // for any threads of the structure's own, while it is scouted
  DeepSearch::Kind kind_ = DeepSearch::Kind::none;
  std::uint64_t scenarios_ = 0;
  bool repeats_long_setup_ = false;
  Contents repeated_contents_;
};

}  // namespace

std::unique_ptr<Executor> make_controlled_executor(Subject& subject, const Capabilities& can,
                                                   SharedRecord& shared, const WorkerJob& job) {
  return std::make_unique<ControlledExecutor>(subject, can, shared, job);
}

}  // namespace hindsight
