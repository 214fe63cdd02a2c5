#include "harness/controlled/strategies/search.hpp"

#include <algorithm>
#include <utility>

#include "harness/controlled/strategies/exhaustive.hpp"
#include "harness/controlled/strategies/follower.hpp"
#include "harness/controlled/strategies/pct.hpp"
#include "harness/controlled/strategies/random_walk.hpp"

namespace hindsight {
namespace {

const Event* event_before(std::size_t index, std::span<const Event> events) {
  index = std::min(index, events.size());
  // A call or a return has no place of its own.
  while (index > 0 && events[index - 1].pc == 0) --index;
  return index > 0 ? &events[index - 1] : nullptr;
}

/// `random` and `pct`. A scenario's first schedule is a random walk, which measures its steps. Now
/// and then it runs twice, to find out early if the code does not repeat itself.
class Sampling final : public Search {
 public:
  Sampling(std::uint64_t seed, bool use_pct) : seed_(seed), use_pct_(use_pct) {}

  void start_scenario(std::uint64_t number) override {
    constexpr std::uint64_t schedule_streams = 0x5C4ED01E;
    random_ = Random(seed_ ^ schedule_streams, number);
    plain_accesses_ = random_.one_in(4);
    attempts_ = 0;
    ++scenarios_;
    to_be_repeated_ = scenarios_ <= 16 || scenarios_ % 64 == 0;
  }

  Attempt next_attempt() override {
    if (!repeating_) attempt_seed_ = random_.next();
    Random draw(attempt_seed_);
    const RoundStyle style{plain_accesses_, draw.one_in(2)};
    Strategy* strategy = &walk_;
    if (attempts_ == 0 || !use_pct_) {
      walk_.start(draw.next());
    } else {
      constexpr std::array depths{2U, 2U, 2U, 3U, 3U, 3U, 4U, 5U};
      const unsigned depth = depths.at(draw.below(depths.size()));
      pct_.start(draw.next(), depth, steps_);
      strategy = &pct_;
    }
    // Some of the steps offer no suspension, so some rounds have none.
    strategy->plan_suspension(attempts_ == 0 ? 0 : 1 + draw.below(steps_ + 1));
    return {strategy, style};
  }

  Review review(const RoundFacts& facts) override {
    if (std::exchange(to_be_repeated_, false)) {
      first_run_.assign(facts.events.begin(), facts.events.end());
      repeating_ = true;
      return {};
    }
    Review review{.counts = !repeating_};
    if (std::exchange(repeating_, false)) review.divergence = compare_with_first_run(facts.events);
    if (attempts_++ == 0) {
      // Long scenarios get fewer schedules, so that they do not take all the time.
      planned_ = std::clamp<std::uint64_t>(8192 / (facts.choices + 1), 2, use_pct_ ? 16 : 4);
    }
    steps_ = facts.choices;
    review.scenario_done = attempts_ >= planned_;
    return review;
  }

 private:
  std::optional<const Event*> compare_with_first_run(std::span<const Event> events) const {
    const auto [ours, theirs] = std::mismatch(
        events.begin(), events.end(), first_run_.begin(), first_run_.end(),
        [](auto& a, auto& b) { return a.task == b.task && a.kind == b.kind && a.pc == b.pc; });
    if (ours == events.end() && theirs == first_run_.end()) return std::nullopt;
    if (ours != events.end() && ours->pc != 0) return &*ours;
    if (theirs != first_run_.end() && theirs->pc != 0) return &*theirs;
    return event_before(static_cast<std::size_t>(ours - events.begin()), events);
  }

  std::uint64_t seed_;
  bool use_pct_;
  RandomWalk walk_;
  Pct pct_;
  std::uint64_t scenarios_ = 0;

  // Of the current scenario.
  Random random_{0};
  bool plain_accesses_ = false;
  std::uint64_t attempts_ = 0;
  std::uint64_t planned_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t attempt_seed_ = 0;
  bool to_be_repeated_ = false;
  bool repeating_ = false;
  std::vector<Event> first_run_;
};

class Enumeration final : public Search {
 public:
  Enumeration(const Job& job, SearchTally& tally)
      : preemptions_(job.preemptions),
        first_style_(job.schedule.style),
        varies_(job.errand == Errand::generate),
        tally_(tally) {}

  void start_scenario(std::uint64_t number) override {
    style_ = first_style_;
    if (varies_) style_.reuse_memory = number % 4 >= 2;
    first_round_ = true;
    exhaustive_.start(preemptions_);
  }

  Attempt next_attempt() override { return {&exhaustive_, style_}; }

  Review review(const RoundFacts& facts) override {
    const auto synchronises = [](const Event& event) { return event.pc != 0; };
    if (std::exchange(first_round_, false) && !style_.plain_accesses &&
        std::none_of(facts.events.begin(), facts.events.end(), synchronises)) {
      style_.plain_accesses = true;  // or there would be nothing to interleave
      exhaustive_.start(preemptions_);
      return {.counts = false};
    }
    Review review{.counts = exhaustive_.was_new()};
    if (const auto index = exhaustive_.divergence())
      review.divergence = event_before(*index, facts.events);
    review.scenario_done = !exhaustive_.advance();
    tally_.scenarios.add(review.scenario_done ? 1 : 0);
    tally_.bounds.set(review.scenario_done ? 0 : exhaustive_.bounds_done());
    return review;
  }

 private:
  unsigned preemptions_;
  RoundStyle first_style_;
  bool varies_;
  SearchTally& tally_;
  Exhaustive exhaustive_;
  RoundStyle style_;
  bool first_round_ = false;
};

class Following final : public Search {
 public:
  explicit Following(const Schedule& schedule) : follower_(schedule), style_(schedule.style) {}

  void start_scenario(std::uint64_t /*number*/) override {}
  Attempt next_attempt() override { return {&follower_, style_}; }
  Review review(const RoundFacts& /*facts*/) override { return {.scenario_done = true}; }

 private:
  Follower follower_;
  RoundStyle style_;
};

}  // namespace

std::unique_ptr<Search> make_search(const Job& job, SearchTally& tally) {
  if (job.method == Method::follow) return std::make_unique<Following>(job.schedule);
  if (job.method == Method::exhaustive) return std::make_unique<Enumeration>(job, tally);
  return std::make_unique<Sampling>(job.seed, job.method == Method::pct);
}

}  // namespace hindsight
