#include "harness/controlled/search/race_search.hpp"

#include <algorithm>
#include <map>

namespace hindsight {
namespace {

/// A scenario with more conflicts gets a sample of them, since another scenario is then worth more.
constexpr std::size_t most_first_pauses = 32;
/// To analyse a round costs about as much as to run this many.
constexpr std::size_t dives_per_round = 4;
/// A round on a machine takes about twice as long, and most faults of memory order show in short
/// ones. So the longer a race is beside this many touches, the fewer of its rounds draw one.
constexpr std::size_t touches_of_a_short_race = 400;

}  // namespace

RaceSearch::RaceSearch(const RoundsJob& job) : configs_(job.control, job.seed) {}

void RaceSearch::start_scenario(const ScenarioTraits& traits) {
  traits_ = traits;
  random_ = configs_.random_for(traits);
  config_ = configs_.for_scenario(traits, random_);
  config_.by_place = true;
  // Each round must hand out the same addresses as the one that it was planned from.
  traits_.reuse_memory = traits.reuse_memory.value_or(random_.one_in(2));
  order_ = random_.next();
  orders_ = traits.leader == no_task ? 2 : 1;
  rounds_ = steps_ = 0;
  planned_.clear();
  for (const TaskId task : patient_tasks_) patience_[task] = 0;
  patient_tasks_.clear();
}

Attempt RaceSearch::next_attempt() {
  TouchLog* log = nullptr;
  if (rounds_ < orders_) {
    current_ = {{order_, rounds_ == 1, traits_.leader}, random_.next()};
    log = &logs_.at(rounds_);
  } else {
    current_ = planned_.back();
    planned_.pop_back();
    const std::size_t pauses = current_.plan.pauses.size();
    dives_from_current_ = pauses == 1 ? traits_.ledger->wants_dives(traits_.source)
                                      : pauses < most_pauses && random_.one_in(2 * dives_per_round);
    if (dives_from_current_) log = logs_.data();
  }
  Random draw(current_.draw);
  const bool prefers_sequential =
      traits_.prefers_sequential || current_.plan.pauses.empty() ||
      draw.below(touches_ + 2 * touches_of_a_short_race) >= touches_of_a_short_race;
  RoundConfig config = configs_.for_round(config_, traits_, prefers_sequential, draw);
  config.plain_accesses = std::ranges::any_of(current_.plan.pauses, &Pause::is_ordinary);
  pauser_.start_round(current_.plan, traits_.instance_seed, patience_);
  draw_picks(pauser_, config, steps_, draw);
  if (log != nullptr) log->clear(/*keeps_unlocks=*/Random(order_).sometimes());
  return {&pauser_, config, log, current_.plan.pauses.size() > 1};
}

SearchOutcome RaceSearch::review(const RoundFacts& facts) {
  steps_ = facts.choices;
  if (rounds_ < orders_) learn_patience(logs_.at(rounds_).touches());
  if (rounds_ == 0) touches_ = logs_.front().touches().size();
  if (++rounds_ == orders_) plan_first_pauses();
  if (rounds_ > orders_ && dives_from_current_) plan_dives();
  return {.scenario_done = rounds_ >= orders_ && planned_.empty()};
}

/// A long search that keeps retaking one lock looks like a spin. If its thread always gave way, the
/// paused one would never stay paused through it. So it may take twice as long as it did
/// unhindered.
void RaceSearch::learn_patience(std::span<const Touch> round) {
  const Touch* first = round.data();
  for (const Touch& touch : round) {
    if (touch.task != first->task || touch.call != first->call) first = &touch;
    std::uint64_t& patience = patience_[touch.task];
    if (patience == 0) patient_tasks_.push_back(touch.task);
    patience = std::max<std::uint64_t>(patience, 2 * (touch.visit - first->visit + 1));
  }
}

/// The threads take turns, so that a short call's few pauses count as much as a long run's many.
void RaceSearch::plan_first_pauses() {
  std::vector<std::pair<std::size_t, Planned>> turns;
  std::map<TaskId, std::size_t> taken;
  for (std::size_t order = 0; order < orders_; ++order) {
    const std::span<const Touch> other =
        orders_ > 1 ? logs_.at(1 - order).touches() : std::span<const Touch>();
    std::vector<Pause> pauses = finder_.find(logs_.at(order).touches(), other, 0, random_);
    random_.shuffle(std::span(pauses));
    for (const Pause& pause : pauses) {
      if (traits_.leader == no_task || pause.task == traits_.leader)
        turns.push_back(
            {taken[pause.task]++, {{order_, order == 1, traits_.leader, {pause}}, random_.next()}});
    }
  }
  std::ranges::stable_sort(turns, {}, &std::pair<std::size_t, Planned>::first);
  turns.resize(std::min(turns.size(), most_first_pauses));
  for (; !turns.empty(); turns.pop_back()) planned_.push_back(turns.back().second);
}

void RaceSearch::plan_dives() {
  const std::span<const Touch> round = logs_.front().touches();
  const Pause& last = current_.plan.pauses.back();
  std::size_t from = round.size();
  while (from > 0 && (round[from - 1].task != last.task || round[from - 1].visit >= last.visit))
    --from;
  std::vector<Pause> pauses = finder_.find(round, {}, from, random_);
  random_.shuffle(std::span(pauses));
  pauses.resize(std::min(pauses.size(), dives_per_round));
  for (const Pause& pause : pauses) planned_.emplace_back(current_).plan.pauses.push_back(pause);
}

}  // namespace hindsight
