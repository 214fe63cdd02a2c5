// Marks the places in the structure's code that run, and whether they ran beside another thread's
// operation. It only watches, so it changes no schedule.
#pragma once

#include <link.h>

#include "harness/common/protocol/coverage_record.hpp"
#include "harness/controlled/scheduler/run_queue.hpp"

namespace hindsight {

class CoverageRecorder {
 public:
  /// Call it before any other member.
  void attach(CoverageRecord& record, const RunQueue& queue) {
    record_ = &record;
    queue_ = &queue;
  }

  /// Lets the supervisor find the file that a place is in, if the library is instrumented.
  void note_library(const dl_phdr_info& library);

  [[gnu::always_inline]] void note_place(const Task& task, std::uint64_t place) {
    if (!has_nothing_to_add(task, place)) note_unraced(task, place);
  }

  /// True in the two usual cases: a place that has been raced, and a known one on the only thread,
  /// as in the constructor or the destructor.
  [[gnu::always_inline, nodiscard]] bool has_nothing_to_add(const Task& task,
                                                            std::uint64_t place) const {
    if constexpr (!is_on) return true;
    const Mark mark = record_->marks[first_slot(place)];
    if (mark == Mark(place, Reach::raced)) [[likely]]
      return true;
    const bool is_known = mark == Mark(place, Reach::alone) ||
                          (mark == Mark(place, Reach::outside_operations) && !task.in_operation);
    return is_known && queue_->live().size() <= 1;
  }

  void note_assembly(const Task& task, std::uint64_t place) {
    note_place(task, place);
    record_->ran_assembly.set(1);
  }

  void note_free(const Task& task) {
    if (reach_of(task) == Reach::raced) record_->frees.add(1);
  }

 private:
#ifdef HINDSIGHT_WITHOUT_COVERAGE  // only for the benchmark of what it costs
  static constexpr bool is_on = false;
#else
  static constexpr bool is_on = true;
#endif

  /// Calls to hooks are seldom closer than 8 bytes, and neighbours share a cache line.
  static std::size_t first_slot(std::uint64_t place) {
    return place / 8 % CoverageRecord::slots;
  }

  [[nodiscard]] Reach reach_of(const Task& task) const {
    for (const Task* other : queue_->live()) {
      if (other != &task && other->in_operation) return Reach::raced;
    }
    return task.in_operation || task.id >= first_own_task ? Reach::alone
                                                          : Reach::outside_operations;
  }

  void note_unraced(const Task& task, std::uint64_t place);
  void record_gain(Mark& slot, Mark mark);

  CoverageRecord* record_ = nullptr;
  const RunQueue* queue_ = nullptr;
};

}  // namespace hindsight
