#include "checkers/search/moves.hpp"

#include <algorithm>
#include <bit>

namespace hindsight {

void Moves::start(Problem& problem, const Agenda& agenda, std::vector<std::uint64_t>& first) {
  problem_ = &problem;
  agenda_ = &agenda;
  const std::size_t words = (agenda.slot_count() + 63) / 64;
  spent_ = owed_ + words;
  first.assign(spent_ + words, 0);
  first[state_word] = problem.initial;
  occupants_.resize(agenda.slot_count());
  writers_.assign(words, 0);
  due_ = 0;
  steps_ = 0;
  open_calls();
}

void Moves::open_calls() {
  if (at_end()) return;
  now_ = (*agenda_)[due_].deadline;
  for (const auto& [time, rank] : agenda_->called_at(due_)) {
    occupants_[agenda_->slot_of(rank)] = rank;
    if (!(*agenda_)[rank].observes) writers_[word_of(rank)] |= bit_of(rank);
  }
}

void Moves::go_forward() {
  writers_[word_of(due_)] &= ~bit_of(due_);
  ++due_;
  open_calls();
}

void Moves::go_back_to(Rank due) {
  while (due_ > due) {
    for (const auto& [time, rank] : agenda_->called_at(due_)) {
      writers_[word_of(rank)] &= ~bit_of(rank);
    }
    --due_;
    occupants_[agenda_->slot_of(due_)] = due_;
    if (!(*agenda_)[due_].observes) writers_[word_of(due_)] |= bit_of(due_);
  }
  now_ = (*agenda_)[due_].deadline;
}

template <class IsExcused>
void Moves::excuse(Configuration configuration, const IsExcused& is_excused) {
  steps_ += writers_.size();
  for (std::size_t word = 0; word < writers_.size(); ++word) {
    for (std::uint64_t left = configuration[owed_ + word]; left != 0; left &= left - 1) {
      const auto bit = static_cast<std::size_t>(std::countr_zero(left));
      const Rank rank = occupants_[64 * word + bit];
      if (!is_excused(rank)) continue;
      configuration[owed_ + word] &= ~(std::uint64_t{1} << bit);
      if (trace_ != nullptr && !(*agenda_)[rank].observes) trace_->push_back(rank);
    }
  }
}

void Moves::excuse_those_without_effect(Configuration configuration) {
  const State state = configuration[state_word];
  excuse(configuration, [&](Rank rank) { return step(state, rank) == state; });
}

void Moves::excuse_those_hidden_by(Configuration configuration, Rank write, State outcome) {
  const State state = configuration[state_word];
  const State blank = problem_->blank;
  if (blank == illegal || state == blank || step(blank, write) != outcome) return;
  excuse(configuration, [&](Rank rank) {
    return !(*agenda_)[rank].observes && step(state, rank) == blank && step(blank, rank) == blank;
  });
}

void Moves::enter(Configuration configuration) {
  for (const auto& [time, rank] : agenda_->called_at(due_)) {
    if (rank < agenda_->finished()) configuration[owed_ + word_of(rank)] |= bit_of(rank);
  }
  if (problem_->blank != illegal) {
    configuration[state_word] = problem_->simplified(configuration[state_word], now_);
  }
  excuse_those_without_effect(configuration);
}

State Moves::outcome(ConstConfiguration configuration, Rank write) {
  if ((*agenda_)[write].observes || has(configuration, spent_, write)) return illegal;
  const State after = step(configuration[state_word], write);
  return after == configuration[state_word] ? illegal : after;
}

void Moves::place(Configuration configuration, Rank write, State outcome) {
  configuration[owed_ + word_of(write)] &= ~bit_of(write);
  configuration[spent_ + word_of(write)] |= bit_of(write);
  excuse_those_hidden_by(configuration, write, outcome);
  if (trace_ != nullptr) trace_->push_back(write);
  configuration[state_word] = outcome;
  excuse_those_without_effect(configuration);
}

bool Moves::has_better_twin(ConstConfiguration configuration, Rank write) {
  const bool owed = has(configuration, owed_, write);
  const auto is_better = [&](Rank earlier) {
    ++steps_;
    return (!owed || has(configuration, owed_, earlier)) &&
           problem_->interchangeable((*agenda_)[earlier].number, (*agenda_)[write].number, now_);
  };
  const auto has_better = [&](const std::vector<Rank>& listed) {
    constexpr std::size_t most_twins_tried = 128;  // or a huge crowd would take quadratic time
    const auto first = std::span(listed).first(std::min(listed.size(), most_twins_tried));
    return std::any_of(first.begin(), first.end(), is_better);
  };
  return has_better(candidates_) || has_better(unlikely_);
}

std::span<const Rank> Moves::candidates(ConstConfiguration configuration) {
  usable_.clear();
  for (std::size_t word = 0; word < writers_.size(); ++word) {
    for (auto left = writers_[word] & ~configuration[spent_ + word]; left != 0; left &= left - 1) {
      usable_.push_back(occupants_[64 * word + static_cast<std::size_t>(std::countr_zero(left))]);
    }
  }
  std::sort(usable_.begin(), usable_.end());

  // Writes that let the due operation go next come first, since they commit to the least.
  candidates_.clear();
  unlikely_.clear();
  for (const Rank write : usable_) {
    const State after = outcome(configuration, write);
    if (after == illegal || has_better_twin(configuration, write)) continue;
    const bool helps = write == due_ || step(after, due_) != illegal;
    (helps ? candidates_ : unlikely_).push_back(write);
  }
  candidates_.insert(candidates_.end(), unlikely_.begin(), unlikely_.end());
  return candidates_;
}

WriteOrder Moves::retrace(std::span<const Move> path) {
  std::vector<std::uint64_t> configuration;
  std::vector<Rank> trace;
  start(*problem_, *agenda_, configuration);
  trace_ = &trace;
  for (; !at_end(); go_forward()) {
    enter(configuration);
    for (; !path.empty() && path.front().due == due_; path = path.subspan(1)) {
      place(configuration, path.front().write, outcome(configuration, path.front().write));
    }
    leave(configuration);
  }
  trace_ = nullptr;

  // A write that was excused, and placed later after all, belongs at the later place.
  WriteOrder order;
  std::vector<bool> listed(agenda_->size());
  std::reverse(trace.begin(), trace.end());
  for (const Rank rank : trace) {
    if (!listed[rank]) order.push_back((*agenda_)[rank].number);
    listed[rank] = true;
  }
  std::reverse(order.begin(), order.end());
  return order;
}

}  // namespace hindsight
