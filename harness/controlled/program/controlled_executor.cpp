#include "harness/controlled/program/controlled_executor.hpp"

#include "harness/controlled/memory_model/load_buffering.hpp"
#include "harness/controlled/program/round_runner.hpp"
#include "harness/controlled/runtime/runtime.hpp"
#include "harness/controlled/search/explorer.hpp"
#include "harness/controlled/search/parts.hpp"
#include "harness/controlled/search/search.hpp"
#include "harness/controlled/search/weave_search.hpp"
#include "harness/controlled/strategies/pauser.hpp"
#include "harness/worker/base/endings.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

/// A scenario that is repeated starts from a checkpoint if its set-up is at least this long.
constexpr std::size_t setup_worth_a_checkpoint = 48;
/// A checkpoint fixes whether memory is reused, so that changes only after this many scenarios.
constexpr std::uint64_t scenarios_per_reuse = 32;
/// A weak round notices each call into a library without hooks, by two system calls and a fault.
/// Rounds are sequential until they have done as much work, so that this takes half the time.
constexpr std::uint64_t work_per_library_call = 2'000;

/// Hands each scenario to the search of its source, and leaves the running of it to a RoundRunner.
class ControlledExecutor final : public Executor {
 public:
  ControlledExecutor(Subject& subject, const Capabilities& can, SharedRecord& shared,
                     const RoundsJob& job)
      : job_(job),
        shared_(shared),
        has_known_contents_(family_of(can)->has_known_contents()),
        configs_(job.control, job.seed),
        runner_(subject, shared,
                job.depth.checkpoints && !job.control.explain && !job.foreground.is_on),
        explorer_(job, can, subject.maintains() && !subject.follows_threads(), shared) {
    if (!job.repeats) return;
    const Steps setup = shared.calls().scenario().setup;
    repeats_long_setup_ = setup.size() >= setup_worth_a_checkpoint;
    for (const Step& step : setup) repeated_contents_.apply(step, can);
  }

  std::optional<std::uint64_t> post_own_scenario(std::uint64_t number) override {
    if (job_.scheduler->is_enumerated()) return std::nullopt;
    posting_ = explorer_.post_scenario(number);
    shared_.progress().is_deep = posting_.kind != Posting::Kind::other;
    return posting_.instance.seed;
  }

  void start_scenario(std::uint64_t number) override {
    runner_.start_scenario();
    // The races at one target are too much alike to count as evidence one by one.
    if (job_.repeats ? scenarios_ == 0 : posting_.kind != Posting::Kind::race)
      runtime.monitor.loads().start_scenario();
    traits_ = {.number = number,
               .source = posting_.source,
               .ledger = &explorer_.ledger(),
               .instance_seed = shared_.progress().instance_seed.get(),
               .leader = posting_.leader,
               .has_own_threads = runtime.threads.has_had_own_threads(),
               .prefers_sequential = library_debt_ > 0,
               .is_too_large_to_tear_down =
                   shared_.calls().lanes()[setup_lane].count > job_.depth.longest_torn_down};
    if (!job_.repeats) traits_.reuse_memory = posting_.instance.reuses_memory;
    if (job_.repeats && (repeats_long_setup_ || runner_.building_work() > 0)) {
      traits_.reuse_memory =
          job_.control.config.reuse_memory != (scenarios_ / scenarios_per_reuse % 4 == 3);
      posting_.setup = 1;
    }
    traits_.has_fair_setup = wants_fair_setup();
    ++scenarios_;
    const SchedulerKind* scheduler =
        job_.scheduler->is_enumerated() ? job_.scheduler : kind_of(posting_.source).scheduler;
    shared_.progress().scheduler = static_cast<std::uint8_t>(index_of(scheduler));
    if (is_unsearched()) return;
    std::unique_ptr<Search>& search = searches_.at(index_of(scheduler));
    if (search == nullptr) search = make_search(*scheduler, job_, shared_.tally().search);
    search_ = posting_.source == Source::streams ? &weaving_ : search.get();
    search_->start_scenario(traits_);
  }

  std::optional<std::string> run_round(std::uint64_t seed) override {
    attempt_ = is_unsearched() ? plain_attempt(seed) : search_->next_attempt();
    runtime.monitor.set_covers_accesses(is_sample_for_coverage());
    if (posting_.kind == Posting::Kind::script) {
      scouted_ = runner_.scout(attempt_, seed, explorer_.places(), explorer_.script_allowance());
    } else {
      runner_.set_up(attempt_, seed, posting_.setup);
    }
    // The set-up of a race has been checked as a script, and does the same again if it has one
    // thread.
    const bool is_checked =
        runner_.skipped_setup() ||
        (!job_.repeats && posting_.setup != 0 && runtime.memory.has_checkpoint() &&
         shared_.calls().lanes()[setup_lane].is_finished());
    skips_setup_ = is_checked && has_known_contents_;
    shared_.progress().from_checkpoint |= skips_setup_;
    return runner_.finish_calls(job_.repeats ? job_.depth.may_skip_teardown
                                             : !job_.scheduler->is_enumerated());
  }

  [[nodiscard]] const Contents* contents_after_setup() const override {
    return skips_setup_ ? (job_.repeats ? &repeated_contents_ : &explorer_.contents()) : nullptr;
  }

  [[nodiscard]] bool ran_setup() const override { return !runner_.skipped_setup(); }

  void destroy_instance() override { runner_.tear_down(); }

  RoundOutcome finish_round() override {
    const std::uint64_t work = runner_.take_work();
    RoundOutcome outcome = is_unsearched() ? RoundOutcome{} : review();
    Tally& tally = shared_.tally();
    settle_held_counts(outcome.counts);
    runtime.monitor.count_tested(tally, outcome.counts);
    if (is_sample_of_arm()) look_for_load_buffering(shared_.trace().events(), shared_.coverage());
    account_for(work);
    if (posting_.kind == Posting::Kind::race && explorer_.is_overdue())
      outcome.scenario_done = true;
    tally.deep_rounds.add(outcome.counts && posting_.kind == Posting::Kind::race ? 1 : 0);
    tally.longest_sleep.set(
        static_cast<std::uint64_t>(runtime.dispatcher.timeouts().longest_unskipped()) / 1'000'000);
    return outcome;
  }

 private:
  /// Rounds that share a set-up need a fair one, if it has threads of the structure's own. The rest
  /// search those threads' steps in the constructor and the set-up too. So do a few scenarios that
  /// are repeated, and all under the race detector, which must see every access.
  [[nodiscard]] bool wants_fair_setup() const {
    if (job_.control.config.checks_races) return false;
    if (!job_.repeats) return traits_.has_own_threads && posting_.kind != Posting::Kind::other;
    const bool gains =
        job_.control.config.fair_setup || (traits_.has_own_threads && posting_.setup != 0);
    return gains && scenarios_ / scenarios_per_reuse % 4 != 1;
  }

  /// True for a few of the rounds on ARM whose events include the ordinary accesses.
  bool is_sample_of_arm() {
    constexpr std::uint64_t rarity = 8;  // the same pairs of accesses recur in most rounds
    const RoundConfig& config = runtime.dispatcher.config();
    return memory_models::like_arm.has(config.memory_model) && config.plain_accesses &&
           ++rounds_with_accesses_ % rarity == 0;
  }

  /// All rounds are while they still find new code, and a few after that.
  bool is_sample_for_coverage() {
    constexpr std::uint64_t rounds_after_gain = 64;
    constexpr std::uint64_t rarity = 7;  // odd, so as not to fall in step with a search
    const std::uint64_t gains = shared_.coverage().gain_count.get();
    rounds_since_gain_ = std::exchange(gains_, gains) == gains ? rounds_since_gain_ + 1 : 0;
    return is_unsearched() || job_.scheduler->is_enumerated() ||
           rounds_since_gain_ < rounds_after_gain || rounds_since_gain_ % rarity == 0;
  }

  /// A script or a probe has one round.
  [[nodiscard]] bool is_unsearched() const {
    return posting_.kind == Posting::Kind::script || posting_.kind == Posting::Kind::probe;
  }

  Attempt plain_attempt(std::uint64_t seed) {
    static constexpr std::array<std::uint64_t, task_limit> no_patience{};
    probe_.clear(/*keeps_unlocks=*/false);
    unpaused_.start_round({seed}, seed, no_patience);
    return {&unpaused_, configs_.plainest(traits_),
            posting_.kind == Posting::Kind::probe ? &probe_ : nullptr};
  }

  void account_for(std::uint64_t work) {
    const std::uint64_t calls = runtime.monitor.library_calls();
    library_debt_ += (calls - std::exchange(library_calls_, calls)) * work_per_library_call;
    library_debt_ -= std::min(library_debt_, work);
    explorer_.set_building_work(runner_.building_work());
    switch (posting_.kind) {
      case Posting::Kind::script: return explorer_.note_script(scouted_, work);
      case Posting::Kind::probe: return explorer_.note_probe(probe_.touches(), work);
      default:
        return explorer_.note_round(attempt_.is_dive ? Source::dives : posting_.source, work);
    }
  }

  RoundOutcome review() {
    const std::uint64_t mistakes = runtime.monitor.loads().mistakes();
    const SearchOutcome outcome =
        search_->review({shared_.trace().events(), runtime.dispatcher.choices(),
                         mistakes != std::exchange(mistakes_, mistakes)});
    const bool was_cut_short =
        shared_.stop().load(std::memory_order_relaxed) >= Stop::skip_to_closing;
    if (outcome.divergence && !was_cut_short) runtime.report_unrepeatable(*outcome.divergence);
    return {outcome.counts, outcome.scenario_done};
  }

  const RoundsJob& job_;
  SharedRecord& shared_;
  bool has_known_contents_;
  bool repeats_long_setup_ = false;
  Contents repeated_contents_;
  RoundConfigs configs_;
  RoundRunner runner_;
  Explorer explorer_;
  std::array<std::unique_ptr<Search>, scheduler_kinds.size()> searches_;
  WeaveSearch weaving_{job_};
  Pauser unpaused_;
  TouchLog probe_;
  std::uint64_t scenarios_ = 0;
  std::uint64_t rounds_with_accesses_ = 0;
  std::uint64_t library_debt_ = 0;

  // Of the current scenario and round.
  Posting posting_;
  ScenarioTraits traits_;
  Search* search_ = nullptr;
  Attempt attempt_;
  std::uint32_t scouted_ = 0;
  bool skips_setup_ = false;  // the history does

  // As of the last round.
  std::uint64_t library_calls_ = 0;
  std::uint64_t mistakes_ = 0;
  std::uint64_t gains_ = 0;
  std::uint64_t rounds_since_gain_ = 0;
};

}  // namespace

std::unique_ptr<Executor> make_controlled_executor(Subject& subject, const Capabilities& can,
                                                   SharedRecord& shared, const RoundsJob& job) {
  part_switched_off = job.control.switched_off;
  return std::make_unique<ControlledExecutor>(subject, can, shared, job);
}

}  // namespace hindsight
