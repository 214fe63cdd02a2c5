#include "checkers/search/wing_gong.hpp"

#include <algorithm>

namespace hindsight {
namespace {

constexpr std::uint64_t steps_between_polls = 4096;
constexpr std::uint64_t steps_per_turn = 16 * steps_between_polls;
constexpr std::size_t most_dead_end_bytes = std::size_t{64} << 20U;

bool can_go_on(const KeyVerdict& answer) {
  return answer.verdict == Verdict::unknown && answer.limit == Limit::none;
}

}  // namespace

void WingGong::start(Problem& problem) {
  problem_ = &problem;
  agenda_.load(problem.intervals);
  depth_first_.start(problem, agenda_);
  has_frontier_ = false;
}

Limit WingGong::poll(const CheckLimits& limits) {
  const std::size_t others =
      problem_->bytes() + agenda_.bytes() + (has_frontier_ ? frontier_.bytes() : 0);
  if (depth_first_.dead_end_bytes() > most_dead_end_bytes ||
      others + depth_first_.bytes() > limits.bytes) {
    depth_first_.forget();
  }
  return limits.exceeded(depth_first_.steps() + (has_frontier_ ? frontier_.steps() : 0),
                         others + depth_first_.bytes());
}

template <class Walk>
KeyVerdict WingGong::take_turn(Walk& walk, std::uint64_t steps, const CheckLimits& limits,
                               WriteOrder* order) {
  for (const std::uint64_t end = walk.steps() + steps; walk.steps() < end;) {
    const Verdict verdict = walk.run(std::min(end, walk.steps() + steps_between_polls));
    if (verdict == Verdict::violation)
      return {verdict, Limit::none, agenda_[walk.furthest()].number};
    if (verdict == Verdict::linearizable) {
      if (order != nullptr) *order = walk.order();
      return {};
    }
    if (const Limit limit = poll(limits); limit != Limit::none) return {Verdict::unknown, limit};
  }
  return {Verdict::unknown};
}

KeyVerdict WingGong::search_briefly(Problem& problem, const CheckLimits& limits,
                                    WriteOrder* order) {
  // It goes on for as long as it keeps up this pace.
  constexpr std::uint64_t steps_per_deadline = 32;
  constexpr std::uint64_t head_start = 1024;
  start(problem);
  KeyVerdict answer{Verdict::unknown};
  while (can_go_on(answer)) {
    const std::uint64_t allowed = head_start + steps_per_deadline * depth_first_.furthest();
    if (depth_first_.steps() >= allowed) return {Verdict::unknown, Limit::steps};
    answer = take_turn(depth_first_, allowed - depth_first_.steps(), limits, order);
  }
  return answer;
}

KeyVerdict WingGong::search(Problem& problem, const CheckLimits& limits, WriteOrder* order) {
  start(problem);
  frontier_.start(problem, agenda_, order != nullptr);
  has_frontier_ = true;
  KeyVerdict answer{Verdict::unknown};
  for (std::uint64_t turn = steps_between_polls; can_go_on(answer);
       turn = std::min(2 * turn, steps_per_turn)) {
    const Rank reached = depth_first_.furthest();
    answer = take_turn(depth_first_, turn, limits, order);
    const bool is_stalled = depth_first_.furthest() == reached;
    if (can_go_on(answer) && is_stalled) answer = take_turn(frontier_, 2 * turn, limits, order);
  }
  depth_first_.forget();
  frontier_.forget();
  return answer;
}

}  // namespace hindsight
