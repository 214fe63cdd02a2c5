#include "harness/controlled/strategies/pct.hpp"

#include <algorithm>

namespace hindsight {

void Pct::start(std::uint64_t seed, unsigned depth, std::uint64_t steps) {
  random_ = Random(seed);
  ++round_;
  step_ = 0;
  lowest_ = 0;
  last_ = no_task;
  changes_.clear();
  for (std::int64_t rank = 1; rank < depth; ++rank) {
    changes_.push_back(
        {random_.between<std::uint64_t>(1, std::max<std::uint64_t>(steps, 1)), rank});
  }
  patience_ = random_.sometimes() ? most_ignored_yields : 0;
  ignored_yields_ = 0;
  std::sort(changes_.begin(), changes_.end(), [](const Change& a, const Change& b) {
    return std::pair(a.step, a.priority) > std::pair(b.step, b.priority);
  });
}

void Pct::start_round(Random& draw, std::uint64_t steps) {
  constexpr std::array depths{2U, 2U, 2U, 3U, 3U, 3U, 4U, 5U};
  const unsigned depth = depths.at(draw.below(depths.size()));
  start(draw.next(), depth, steps);
}

std::int64_t& Pct::priority(TaskId task) {
  constexpr std::int64_t above_all_changes = 1024;
  Rank& rank = ranks_[task];
  if (rank.round != round_)
    rank = {round_, above_all_changes + random_.below(std::int64_t{1} << 60)};
  return rank.priority;
}

TaskId Pct::choose(const Choice& choice) {
  // Once a thread has yielded, a change must go lower still, or it would change nothing.
  for (; !changes_.empty() && changes_.back().step <= step_; changes_.pop_back()) {
    priority(last_) = lowest_ < 0 ? --lowest_ : changes_.back().priority;
  }
  if (choice.yielding && choice.current != no_task && ignored_yields_++ == patience_) {
    priority(choice.current) = --lowest_;
    ignored_yields_ = 0;
  }
  ++step_;
  last_ = choice.runnable.front();
  for (const TaskId task : choice.runnable.subspan(1)) {
    const std::int64_t highest = priority(last_);
    if (priority(task) > highest) last_ = task;
  }
  return last_;
}

}  // namespace hindsight
