#include "checkers/search/complete_order.hpp"

#include <stdexcept>

#include "checkers/search/agenda.hpp"

namespace hindsight {

std::vector<PlacedOperation> complete_order(Problem& problem, const WriteOrder& writes) {
  enum class Progress : std::uint8_t { unlisted, listed, listed_and_called, placed };
  std::vector<Progress> progress(problem.intervals.size(), Progress::unlisted);
  for (const std::uint32_t number : writes) progress[number] = Progress::listed;
  Agenda agenda;
  agenda.load(problem.intervals);

  std::vector<PlacedOperation> order;
  std::vector<std::uint32_t> unmet;
  State state = problem.initial;
  Time now = 0;
  const auto place = [&](std::uint32_t number) {
    order.push_back({now, number});
    progress[number] = Progress::placed;
  };
  const auto place_if_met = [&](std::uint32_t number) {
    const bool met = problem.step(state, number, now) == state;
    if (met) place(number);
    return met;
  };

  auto next = writes.begin();
  for (Rank due = 0; due < agenda.finished(); ++due) {
    now = agenda[due].deadline;
    for (const auto& [time, rank] : agenda.called_at(due)) {
      const std::uint32_t number = agenda[rank].number;
      if (progress[number] == Progress::listed) {
        progress[number] = Progress::listed_and_called;
      } else if (!agenda[rank].pending && !place_if_met(number)) {
        unmet.push_back(number);
      }
    }
    while (progress[agenda[due].number] != Progress::placed) {
      const bool has_next = next != writes.end() && progress[*next] == Progress::listed_and_called;
      state = has_next ? problem.step(state, *next, now) : illegal;
      if (state == illegal) throw std::logic_error("a checker gave an order that is not legal");
      place(*next++);
      std::erase_if(unmet, place_if_met);
    }
  }
  return order;
}

}  // namespace hindsight
