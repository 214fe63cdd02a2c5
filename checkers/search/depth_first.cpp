#include "checkers/search/depth_first.hpp"

#include <algorithm>

namespace hindsight {

void DepthFirst::start(Problem& problem, const Agenda& agenda) {
  moves_.start(problem, agenda, current_);
  choices_.clear();
  saved_.clear();
  forget();
  furthest_ = 0;
  memory_steps_ = 0;
  arrive();
}

void DepthFirst::arrive() {
  is_advancing_ = may_lapse_ = true;
  if (!moves_.at_end()) moves_.enter(current_);
}

void DepthFirst::advance() {
  const Moves::Standing standing = moves_.standing(current_);
  if (standing != Moves::Standing::placed) {
    is_advancing_ = false;
    if (moves_.due() <= furthest_ && dead_ends_.covers(current_)) return;
    furthest_ = std::max(furthest_, moves_.due());
    choices_.emplace_back();
    for (const std::uint64_t word : current_) saved_.push_back(word);
    if (standing == Moves::Standing::owed || !may_lapse_) return;
  }
  moves_.leave(current_);
  moves_.go_forward();
  arrive();
}

bool DepthFirst::place_next_write(Choice& choice) {
  // The due write is the first candidate if it is one at all, and mostly no other is needed.
  State outcome = choice.tried == 0 ? moves_.outcome(current_, moves_.due()) : illegal;
  choice.write = moves_.due();
  if (outcome == illegal) {
    const std::span<const Rank> candidates = moves_.candidates(current_);
    if (choice.tried >= candidates.size()) return false;
    choice.write = candidates[choice.tried];
    outcome = moves_.outcome(current_, choice.write);
  }
  ++choice.tried;
  may_lapse_ = moves_.standing(current_) == Moves::Standing::owed;
  moves_.place(current_, choice.write, outcome);
  is_advancing_ = true;
  return true;
}

Verdict DepthFirst::run(std::uint64_t until) {
  while (!moves_.at_end()) {
    if (!is_advancing_ && choices_.empty()) return Verdict::violation;
    if (steps() >= until) return Verdict::unknown;
    if (is_advancing_) {
      advance();
      continue;
    }
    const std::size_t top = saved_.size() - current_.size();
    for (std::size_t i = 0; i < current_.size(); ++i) current_[i] = saved_[top + i];
    moves_.go_back_to(static_cast<Rank>(current_[due_word]));
    if (!place_next_write(choices_.back())) {
      dead_ends_.add(current_);
      memory_steps_ += 1 + dead_ends_.take_steps();
      choices_.pop_back();
      saved_.resize(top);
    }
  }
  return Verdict::linearizable;
}

WriteOrder DepthFirst::order() {
  std::vector<Move> path;
  for (std::size_t i = 0; i < choices_.size(); ++i) {
    const auto due = static_cast<Rank>(saved_[i * current_.size() + due_word]);
    if (choices_[i].write != no_write) path.push_back({due, choices_[i].write});
  }
  return moves_.retrace(path);
}

}  // namespace hindsight
