#include "harness/controlled/strategies/parking.hpp"

#include <algorithm>
#include <utility>

namespace hindsight {

void Parking::start_scenario() {
  places_.clear();
  tasks_.clear();
  slots_.fill(0);
}

/// The thread first, so that a short operation's few places count as much as a long one's many.
Parking::Place& Parking::draw_place() {
  const TaskId task = tasks_[random_.below(tasks_.size())];
  auto skipped = random_.below(std::ranges::count(places_, task, &Place::task));
  return *std::ranges::find_if(
      places_, [&](const Place& place) { return place.task == task && skipped-- == 0; });
}

void Parking::start_round(Random& draw, std::uint64_t steps) {
  constexpr std::array stop_counts{1, 1, 1, 1, 1, 2, 2, 3};
  constexpr std::array patiences{0U, 24U, 4000U};
  random_ = Random(draw.next());
  ++round_;
  lowest_ = 0;
  ignored_ = 0;
  patience_ = patiences.at(random_.below(patiences.size()));
  for (Place& place : places_) place.stop = 0;
  if (steps == 0 || places_.empty()) return;
  const int stops = stop_counts.at(random_.below(stop_counts.size()));
  for (int stop = 0; stop < stops; ++stop) {
    Place& place = draw_place();
    const std::array visits{1U, place.visits, random_.between(1U, place.visits)};
    place.stop = visits.at(random_.below(visits.size()));
    // A thread that runs last is parked in vain, so these mostly go first, in the order drawn.
    if (ranks_[place.task].round != round_ && !random_.one_in(8))
      ranks_[place.task] = {round_, (std::int64_t{1} << 61) - stop};
  }
}

Parking::Place* Parking::find_place(TaskId task, std::uint64_t pc) {
  for (std::size_t slot = (pc * task_limit + task) * 0x9E3779B97F4A7C15U >> 52U;; ++slot) {
    std::uint16_t& index = slots_[slot % slots_.size()];
    if (index == 0) {
      if (places_.size() == most_places) return nullptr;
      if (std::ranges::count(tasks_, task) == 0) tasks_.push_back(task);
      places_.push_back({pc, task});
      index = static_cast<std::uint16_t>(places_.size());
    }
    Place& place = places_[index - 1U];
    if (place.pc == pc && place.task == task) return &place;
  }
}

std::int64_t& Parking::priority(TaskId task) {
  Rank& rank = ranks_[task];
  if (rank.round != round_) rank = {round_, random_.below(std::int64_t{1} << 60)};
  return rank.priority;
}

/// A long search that keeps retaking one lock looks like a spin. If its thread always gave way, the
/// parked one would never stay parked through it. So some rounds ignore many such signs.
bool Parking::heeds_yield(EventKind kind) {
  const bool was_asked_for = kind == EventKind::yield || kind == EventKind::sleep ||
                             kind == EventKind::wake || kind == EventKind::maintain;
  ignored_ += was_asked_for ? 256 : 1;
  if (ignored_ <= patience_) return false;
  ignored_ = 0;
  return true;
}

TaskId Parking::choose(const Choice& choice) {
  if (const TaskId task = choice.current; task != no_task) {
    const Event& step = *choice.pending[task];
    Place* const place = find_place(task, step.pc);
    if (place != nullptr)
      place->visits = std::exchange(place->round, round_) == round_ ? place->visits + 1 : 1;
    const bool stops = place != nullptr && place->visits == place->stop;
    if (stops || (choice.yielding && heeds_yield(step.kind))) priority(task) = --lowest_;
  }
  TaskId best = choice.runnable.front();
  for (const TaskId task : choice.runnable.subspan(1)) {
    const std::int64_t highest = priority(best);
    if (priority(task) > highest) best = task;
  }
  return best;
}

}  // namespace hindsight
