#include "checkers/search/agenda.hpp"

namespace hindsight {

void Agenda::load(std::span<const Interval> intervals) {
  ranked_.clear();
  for (const Interval& interval : intervals) {
    if (!interval.pending) ranked_.push_back(interval);
  }
  finished_ = size();
  interval_sorter_.sort<&Interval::deadline>(ranked_);
  if (finished_ < intervals.size()) {
    for (const Interval& interval : intervals) {
      if (interval.pending && !interval.observes) ranked_.push_back(interval);
    }
  }
  calls_.resize(size());
  for (Rank rank = 0; rank < size(); ++rank) calls_[rank] = {ranked_[rank].call, rank};
  call_sorter_.sort<&Call::time>(calls_);
  assign_slots();
}

void Agenda::assign_slots() {
  slots_.resize(size());
  called_before_.resize(finished_ + 1);
  free_slots_.clear();
  slot_count_ = 0;
  std::uint32_t called = 0;
  for (Rank due = 0; due < finished_; ++due) {
    called_before_[due] = called;
    for (; called < size() && calls_[called].time <= ranked_[due].deadline; ++called) {
      if (free_slots_.empty()) {
        slots_[calls_[called].rank] = slot_count_++;
      } else {
        slots_[calls_[called].rank] = free_slots_.back();
        free_slots_.pop_back();
      }
    }
    free_slots_.push_back(slots_[due]);
  }
  called_before_[finished_] = called;
}

}  // namespace hindsight
