#include "harness/controlled/deep/deep_search.hpp"

#include <algorithm>
#include <utility>

#include "workloads/plan.hpp"

namespace hindsight {
namespace {

// A million units of work take some milliseconds.

/// Most bugs need no depth, and are easier to read when a small round finds them.
constexpr std::int64_t first_head_start = 3'000'000;
constexpr std::int64_t later_head_start = 500'000;
constexpr std::uint64_t least_scouting_allowance = 3'000'000;
constexpr std::uint64_t least_racing_work = 4'000'000;
constexpr std::size_t most_turning_points = 8;
constexpr std::uint32_t least_races_per_point = 3;
/// Without checkpoints, each round repeats a set-up that may be dear. A point is left, even in the
/// middle of a race, after this much work or this many times its share, whichever is more.
constexpr std::uint64_t most_work_per_cheap_point = 8'000'000;
constexpr std::uint64_t most_shares_per_point = 4;
/// An expedition is broken off for small rounds once it is this far ahead of them, or this many
/// times its share for a point if that is more, since it must then run its set-up again.
constexpr std::uint64_t least_lead_to_pause = 8'000'000;
constexpr std::uint64_t shares_of_lead_to_pause = 8;

/// A short stage ends in the middle of an expedition, so small rounds catch up in the next, to the
/// third of all work that they are sure of.
std::int64_t head_start_for(const RoundsJob& job) {
  if (job.depth.work_before == 0) return first_head_start;
  const auto deep = static_cast<std::int64_t>(job.depth.deep_work_before);
  const std::int64_t lead = deep / 2 - (static_cast<std::int64_t>(job.depth.work_before) - deep);
  return std::max(later_head_start, lead / static_cast<std::int64_t>(job.scenario_stride));
}

}  // namespace

DeepSearch::DeepSearch(const RoundsJob& job, const Capabilities& can, SharedRecord& shared)
    : job_(job),
      can_(can),
      shared_(shared),
      shares_(head_start_for(job)),
      total_work_(job.depth.work_before),
      script_turn_(Random(job.seed, job.depth.work_before).next() + job.first_scenario) {}

void DeepSearch::note_round(std::uint64_t work) {
  if (job_.depth.most_keys == 0) return;
  total_work_ += work;
  work_here_ += kind_ != Kind::none ? work : 0;
  if (rounds_here_++ > 0 && !shared_.progress().from_checkpoint) repeated_work_ += work;
  // A turning point is raced for as long as that shows new pairs. Small rounds teach the usual
  // ones, and after a while a sample of them does.
  const bool teaches = kind_ == Kind::none && (++small_rounds_ < 512 || small_rounds_ % 8 == 0);
  if ((teaches || kind_ == Kind::race) && pairs_.add_round(shared_.trace().events()))
    work_here_ = 0;
  const std::uint64_t gains = shared_.coverage().gain_count.get();
  const bool gained = std::exchange(gains_, gains) != gains;
  if (kind_ != Kind::none) sizes_.note_work(work);
  // A step takes about twice as long while a scout watches it.
  kind_ == Kind::none ? shares_.note_small_round(work, gained)
                      : shares_.note_deep_round(kind_ == Kind::scouting ? 2 * work : work, gained);
}

bool DeepSearch::is_overdue() const {
  if (kind_ == Kind::race) {
    return repeated_work_ >
           std::max(most_work_per_cheap_point, most_shares_per_point * work_per_point_);
  }
  return kind_ == Kind::none && job_.depth.most_keys > 0 &&
         shares_.owed_to_deep() > first_head_start;
}

std::uint64_t DeepSearch::scouting_allowance() const {
  return std::max(least_scouting_allowance, total_work_ / 10);
}

bool DeepSearch::is_turn_of_small_rounds() const {
  if (job_.workload.kind == WorkloadKind::soak) return false;  // which has none
  if (kind_ == Kind::none || points_.empty()) return shares_.owed_to_deep() < 0;
  const std::uint64_t lead =
      std::max(least_lead_to_pause, shares_of_lead_to_pause * work_per_point_);
  return kind_ == Kind::race && shares_.owed_to_deep() < -static_cast<std::int64_t>(lead);
}

DeepSearch::Kind DeepSearch::post_scenario(std::uint64_t number) {
  if (job_.depth.most_keys == 0) return Kind::none;
  if (kind_ == Kind::scouting) {
    plan_races();
  } else if (kind_ == Kind::race && (is_overdue() || (work_here_ >= work_per_point_ &&
                                                      races_here_ >= least_races_per_point))) {
    points_.pop_back();
    work_here_ = repeated_work_ = rounds_here_ = races_here_ = 0;
  }
  if (is_turn_of_small_rounds()) return kind_ = Kind::none;
  if (!points_.empty()) {
    if (kind_ == Kind::none) {
      shared_.calls().post_script(script_->steps);
      repeated_work_ = rounds_here_ = races_here_ = 0;
    }
    post_race();
    return kind_ = Kind::race;
  }
  post_scouting(number);
  return kind_ = Kind::scouting;
}

void DeepSearch::post_scouting(std::uint64_t number) {
  constexpr std::uint64_t expedition_streams = 0xDEE9;
  random_ = Random(job_.seed ^ expedition_streams, number);
  instance_seed_ = random_.next();
  reuses_memory_ = random_.one_in(2);
  const std::uint32_t unasked = random_.one_in(4) ? 3 : 2;
  threads_ =
      std::min(job_.workload.threads != 0 ? job_.workload.threads : unasked, can_.usable_threads());
  // Most nodes split within the sizes that any round may have, so those may cost more.
  const std::uint64_t within_allowance = scouting_allowance() / work_per_key_;
  const std::uint64_t affordable =
      std::max(within_allowance, std::min<std::uint64_t>(most_keys_unasked, 4 * within_allowance));
  script_keys_ = sizes_.draw(job_.depth.most_keys, affordable, random_);
  script_ = draw_long_script(script_keys_, script_turn_++, can_, random_);
  scout_.start(script_->steps.size(), random_.next());

  scenario_ = {.threads = {threads_, Steps()}};
  if (!script_->keys.empty()) {
    read_around(script_->keys, random_.below(script_->keys.size()), 256, can_, script_->maker,
                scenario_.closing);
    if (can_.max_additions != addition_limit)
      std::erase_if(scenario_.closing, std::mem_fn(&Step::may_add));
  }
  shared_.calls().post_script(script_->steps);
  shared_.calls().post_after_script(script_->steps.size(), scenario_);
  work_here_ = 0;
}

/// A large collection that refuses a push, and states no capacity, has used up a pool. What it
/// frees later may stay with the thread that freed it, so others are not raced from then on. The
/// scouting has tested the rest of the script on one thread.
void DeepSearch::end_scouting(std::uint32_t done) {
  scouted_ = done;
  const auto records = shared_.calls().records(shared_.calls().lanes()[setup_lane]).first(done);
  const auto refusal = std::ranges::find_if(records, [&](const Record& record) {
    const Signature& operation = can_.model->signature(record.step.kind);
    return operation.effect == Effect::adds && !operation.takes_key() &&
           can_.with_results.has(record.step.kind) && !record.answer;
  });
  const auto before = static_cast<std::uint32_t>(refusal - records.begin());
  if (can_.promises.capacity == 0 && before > most_keys_unasked) scouted_ = before;
}

void DeepSearch::plan_races() {
  if (scouted_ == 0) return;
  work_per_key_ = work_here_ * script_->steps.size() / scouted_ / script_keys_ + 1;
  // A race must not fill the structure further than the scouting showed to be possible.
  if (scouted_ < script_->steps.size()) script_->cut_to(scouted_);
  shared_.tally().most_keys.raise_to(script_->size);
  points_ = scout_.draw_turning_points(scouted_, most_turning_points - 1, random_);
  // One is always while the script still adds keys, since later a structure may have none to add.
  const auto growing = random_.below(std::min(scouted_, static_cast<std::uint32_t>(script_->size)));
  points_.insert(std::ranges::upper_bound(points_, growing), growing);
  std::erase_if(points_,
                [&](std::uint32_t i) { return i >= scouted_ || !script_->can_race(i, can_); });
  std::ranges::reverse(points_);
  work_per_point_ = std::max(least_racing_work, 3 * work_here_) / most_turning_points;
  work_here_ = repeated_work_ = rounds_here_ = races_here_ = applied_ = 0;
  contents_.clear();
  can_after_setup_ = can_;
}

void DeepSearch::post_race() {
  const Steps& steps = script_->steps;
  const std::uint32_t index = points_.back();
  // The first race also runs the set-up, which is no part of the point's share.
  if (races_here_++ == 1) work_here_ = 0;
  for (; applied_ < index; ++applied_) {
    contents_.apply(steps[applied_]);
    if (steps[applied_].may_add()) --can_after_setup_.max_additions;
  }
  TurningPoint point{std::span(steps).subspan(index), {}, script_->keys, contents_};
  for (const std::uint32_t earlier : scout_.related_to(index)) {
    if (steps[earlier].writes()) point.related.push_back(steps[earlier].key);
  }
  draw_race(point, threads_, job_.workload.operations, can_after_setup_, script_->maker, random_,
            scenario_);
  shared_.calls().post_after_script(index, scenario_);
  shared_.tally().longest_setup.raise_to(index);
}

}  // namespace hindsight
