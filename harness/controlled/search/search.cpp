#include "harness/controlled/search/search.hpp"

#include <algorithm>
#include <array>
#include <list>
#include <utility>

#include "harness/controlled/search/race_search.hpp"
#include "harness/controlled/strategies/exhaustive.hpp"
#include "harness/controlled/strategies/follower.hpp"
#include "harness/controlled/strategies/pct.hpp"
#include "harness/controlled/strategies/pos.hpp"
#include "harness/controlled/strategies/random_walk.hpp"

namespace hindsight {
namespace {

const Event* event_before(std::size_t index, std::span<const Event> events) {
  index = std::min(index, events.size());
  // A call or a return has no place of its own.
  while (index > 0 && events[index - 1].pc == 0) --index;
  return index > 0 ? &events[index - 1] : nullptr;
}

/// For any Sampler. A scenario's first schedule is a random walk, which measures its steps.
class Sampling final : public Search {
 public:
  Sampling(const RoundsJob& job, std::unique_ptr<Sampler> sampler)
      : configs_(job.control, job.seed), sampler_(std::move(sampler)) {}

  void start_scenario(const ScenarioTraits& traits) override {
    random_ = configs_.random_for(traits);
    traits_ = traits;
    config_ = configs_.for_scenario(traits, random_);
    attempts_ = steps_ = 0;
  }

  Attempt next_attempt() override {
    Random draw(random_.next());
    const RoundConfig config =
        configs_.for_round(config_, traits_, traits_.prefers_sequential, draw);
    Sampler& strategy = attempts_ == 0 ? walk_ : *sampler_;
    strategy.start_round(draw, steps_);
    draw_picks(strategy, config, steps_, draw);
    return {&strategy, config};
  }

  SearchOutcome review(const RoundFacts& facts) override {
    if (attempts_++ == 0) {
      planned_ = std::clamp<std::uint64_t>(choices_per_scenario / (facts.choices + 1), 2,
                                           sampler_->schedules_per_scenario());
    }
    steps_ = facts.choices;
    return {.scenario_done = attempts_ >= planned_};
  }

 private:
  /// Long scenarios get fewer schedules, so that they do not take all the time.
  static constexpr std::uint64_t choices_per_scenario = 8192;

  RoundConfigs configs_;
  std::unique_ptr<Sampler> sampler_;
  RandomWalk walk_;

  // Of the current scenario.
  Random random_{0};
  RoundConfig config_;
  ScenarioTraits traits_;
  std::uint64_t attempts_ = 0;
  std::uint64_t planned_ = 0;
  std::uint64_t steps_ = 0;
};

/// Each memory model has a search of its own. All complete one bound before any starts on the next.
class Enumeration final : public Search {
 public:
  Enumeration(const RoundsJob& job, SearchTally& tally)
      : preemptions_(job.control.preemptions),
        configs_(job.control, job.seed),
        varies_(!job.repeats),
        tally_(tally) {}

  void start_scenario(const ScenarioTraits& traits) override {
    unfinished_.clear();
    for (const RoundConfig& config : configs_.for_enumeration(traits, varies_)) {
      unfinished_.emplace_back().config = config;
      unfinished_.back().search.start(preemptions_);
    }
    first_round_ = true;
    restarts_ = 0;
  }

  Attempt next_attempt() override {
    return {&unfinished_.front().search, unfinished_.front().config};
  }

  SearchOutcome review(const RoundFacts& facts) override {
    const auto synchronises = [](const Event& event) { return event.pc != 0; };
    Exhaustive& search = unfinished_.front().search;
    if (std::exchange(first_round_, false) && !unfinished_.front().config.plain_accesses &&
        std::none_of(facts.events.begin(), facts.events.end(), synchronises)) {
      // Or there would be nothing to interleave.
      for (ModelSearch& model : unfinished_) model.config.plain_accesses = true;
      search.start(preemptions_);
      return {.counts = false};
    }
    if (const auto index = search.divergence(); index || facts.rules_changed) {
      // The search rests on rounds that repeat, so it starts this scenario again.
      search.start(preemptions_);
      tally_.bounds.set(0);
      if (facts.rules_changed || ++restarts_ <= most_restarts) return {.counts = false};
      return {.divergence = event_before(*index, facts.events)};
    }
    SearchOutcome review{.counts = search.was_new()};
    if (!search.advance()) {
      unfinished_.pop_front();
    } else if (const auto next = std::next(unfinished_.begin());
               next != unfinished_.end() && next->search.bounds_done() < search.bounds_done()) {
      unfinished_.splice(unfinished_.end(), unfinished_, unfinished_.begin());
    }
    review.scenario_done = unfinished_.empty();
    tally_.scenarios.add(review.scenario_done ? 1 : 0);
    unsigned bounds = review.scenario_done ? 0 : preemptions_;
    for (const ModelSearch& model : unfinished_)
      bounds = std::min(bounds, model.search.bounds_done());
    tally_.bounds.set(bounds);
    return review;
  }

 private:
  static constexpr unsigned most_restarts = 3;  // of one scenario

  struct ModelSearch {
    RoundConfig config;
    Exhaustive search;
  };

  unsigned preemptions_;
  RoundConfigs configs_;
  bool varies_;
  SearchTally& tally_;
  std::list<ModelSearch> unfinished_;  // the first is under way
  bool first_round_ = false;
  unsigned restarts_ = 0;
};

class Following final : public Search {
 public:
  Following(const RoundsJob& job, SearchTally& /*tally*/)
      : follower_(job.control.path), config_(job.control.config) {}

  void start_scenario(const ScenarioTraits& /*traits*/) override {}
  Attempt next_attempt() override { return {&follower_, config_}; }
  SearchOutcome review(const RoundFacts& /*facts*/) override { return {.scenario_done = true}; }

 private:
  Follower follower_;
  RoundConfig config_;
};

template <class AnySearch>
std::unique_ptr<Search> search_by(const RoundsJob& job, SearchTally& tally) {
  return std::make_unique<AnySearch>(job, tally);
}

template <class AnySampler>
std::unique_ptr<Search> sample_by(const RoundsJob& job, SearchTally& /*tally*/) {
  return std::make_unique<Sampling>(job, std::make_unique<AnySampler>());
}

std::unique_ptr<Search> race(const RoundsJob& job, SearchTally& /*tally*/) {
  return std::make_unique<RaceSearch>(job);
}

struct SearchFactory {
  std::string_view scheduler;
  decltype(&race) make;
};

// These cannot stand in the table of schedulers, since the supervisor links none of them.
constexpr std::array search_factories{
    SearchFactory{"conflicts", race},
    SearchFactory{"random", sample_by<RandomWalk>},
    SearchFactory{"pct", sample_by<Pct>},
    SearchFactory{"pos", sample_by<Pos>},
    SearchFactory{"exhaustive", search_by<Enumeration>},
    SearchFactory{"stored schedule", search_by<Following>},
};

constexpr const SearchFactory* factory_of(const SchedulerKind& scheduler) {
  return std::ranges::find(search_factories, scheduler.name, &SearchFactory::scheduler);
}

static_assert(std::ranges::all_of(scheduler_kinds,
                                  [](const SchedulerKind& scheduler) {
                                    return scheduler.is_controlled() ==
                                           (factory_of(scheduler) != search_factories.end());
                                  }),
              "each controlled scheduler needs a line in search_factories");

}  // namespace

void Search::draw_picks(Picker& picker, const RoundConfig& config, std::uint64_t steps,
                        Random& draw) {
  // Some of the steps offer no suspension, so some rounds have none.
  picker.plan_suspension(steps == 0 ? 0 : 1 + draw.below(steps + 1));
  if (config.is_weak()) weak_.start_round(draw.next(), weak_.offers());
  picker.set_weak_sampler(&weak_);
}

std::unique_ptr<Search> make_search(const SchedulerKind& scheduler, const RoundsJob& job,
                                    SearchTally& tally) {
  return factory_of(scheduler)->make(job, tally);
}

}  // namespace hindsight
