#include "harness/controlled/program/controlled_executor.hpp"

#include "harness/controlled/deep/deep_search.hpp"
#include "harness/controlled/memory_model/load_buffering.hpp"
#include "harness/controlled/program/round_runner.hpp"
#include "harness/controlled/runtime/runtime.hpp"
#include "harness/controlled/strategies/random_walk.hpp"
#include "harness/controlled/strategies/search.hpp"
#include "harness/worker/base/endings.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

/// A scenario that is repeated starts from a checkpoint if its set-up is at least this long.
constexpr std::size_t setup_worth_a_checkpoint = 48;

/// Decides what each round is, and leaves the running of it to a RoundRunner.
class ControlledExecutor final : public Executor {
 public:
  ControlledExecutor(Subject& subject, const Capabilities& can, SharedRecord& shared,
                     const RoundsJob& job)
      : job_(job),
        shared_(shared),
        runner_(subject, shared,
                job.depth.checkpoints && !job.control.explain && !job.foreground.is_on),
        search_(make_search(job, shared.tally().search)),
        deep_(job, can, shared) {
    if (!job.repeats) return;
    const Steps setup = shared.calls().scenario().setup;
    // What an object holds at a checkpoint is known only to its model.
    repeats_long_setup_ =
        setup.size() >= setup_worth_a_checkpoint && family_of(can)->deep_rounds() != nullptr;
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
    if (!job_.repeats || scenarios_ == 1) runtime.monitor.loads().start_scenario();
    traits_ = {.number = number,
               .by_place = kind_ == DeepSearch::Kind::race,
               .has_own_threads = runtime.threads.has_had_own_threads(),
               .is_too_large_to_tear_down =
                   shared_.calls().lanes()[setup_lane].count > job_.depth.longest_torn_down};
    if (kind_ != DeepSearch::Kind::none) traits_.reuse_memory = deep_.reuses_memory();
    if (repeats_long_setup_)
      traits_.reuse_memory = job_.control.config.reuse_memory != (scenarios_ / 64 % 4 == 3);
    if (kind_ != DeepSearch::Kind::scouting) search_->start_scenario(traits_);
  }

  std::optional<std::string> run_round(std::uint64_t seed) override {
    if (kind_ == DeepSearch::Kind::scouting) {
      Random draw(seed);
      walk_.start_round(draw, 0);
      const RoundConfig config = RoundConfigs(job_.control, job_.seed).plainest(traits_);
      deep_.end_scouting(
          runner_.scout({&walk_, config}, seed, deep_.scout(), deep_.scouting_allowance()));
      return runner_.finish_calls(/*may_skip_teardown=*/false);
    }
    const bool is_race = kind_ == DeepSearch::Kind::race;
    runner_.set_up(search_->next_attempt(), seed,
                   /*shares_setup=*/is_race || repeats_long_setup_);
    return runner_.finish_calls(is_race || job_.depth.may_skip_teardown);
  }

  [[nodiscard]] const Contents* contents_at_checkpoint() const override {
    if (!shared_.progress().from_checkpoint) return nullptr;
    return repeats_long_setup_ ? &repeated_contents_ : &deep_.contents();
  }

  void destroy_instance() override { runner_.tear_down(); }

  RoundOutcome finish_round() override {
    const std::uint64_t work = runner_.take_work();
    RoundOutcome outcome = kind_ == DeepSearch::Kind::scouting ? RoundOutcome{} : review(work);
    Tally& tally = shared_.tally();
    settle_held_counts(outcome.counts);
    runtime.monitor.count_tested(tally, outcome.counts);
    if (is_sample_of_arm()) look_for_load_buffering(shared_.trace().events(), shared_.coverage());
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
  /// True for a few of the rounds on ARM whose events include the ordinary accesses.
  bool is_sample_of_arm() {
    constexpr std::uint64_t rarity = 8;
    const RoundConfig& config = runtime.dispatcher.config();
    return memory_models::like_arm.has(config.memory_model) && config.plain_accesses &&
           ++rounds_with_accesses_ % rarity == 0;
  }

  RoundOutcome review(std::uint64_t work) {
    const std::uint64_t calls = runtime.monitor.library_calls();
    const std::uint64_t mistakes = runtime.monitor.loads().mistakes();
    const SearchOutcome outcome =
        search_->review({shared_.trace().events(), runtime.dispatcher.choices(), work,
                         calls - std::exchange(library_calls_, calls),
                         mistakes != std::exchange(mistakes_, mistakes)});
    const bool was_cut_short =
        shared_.stop().load(std::memory_order_relaxed) >= Stop::skip_to_closing;
    if (outcome.divergence && !was_cut_short) runtime.report_unrepeatable(*outcome.divergence);
    return {outcome.counts, outcome.scenario_done};
  }

  const RoundsJob& job_;
  SharedRecord& shared_;
  RoundRunner runner_;
  std::unique_ptr<Search> search_;
  DeepSearch deep_;
  RandomWalk walk_;  // for any threads of the structure's own, while it is scouted
  DeepSearch::Kind kind_ = DeepSearch::Kind::none;
  ScenarioTraits traits_;
  std::uint64_t scenarios_ = 0;
  std::uint64_t rounds_with_accesses_ = 0;
  // As of the last review.
  std::uint64_t library_calls_ = 0;
  std::uint64_t mistakes_ = 0;
  bool repeats_long_setup_ = false;
  Contents repeated_contents_;
};

}  // namespace

std::unique_ptr<Executor> make_controlled_executor(Subject& subject, const Capabilities& can,
                                                   SharedRecord& shared, const RoundsJob& job) {
  return std::make_unique<ControlledExecutor>(subject, can, shared, job);
}

}  // namespace hindsight
