// Finds use after free and double free.
#pragma once

#include <map>
#include <vector>

#include "harness/controlled/detectors/reporter.hpp"
#include "harness/controlled/process/heap.hpp"

namespace hindsight {

/// A block counts as freed until it is handed out again.
class FreedMemory {
 public:
  /// Without `forbid_use`, only a second free is reported.
  void attach(const Reporter& reporter, bool forbid_use);
  /// `used` is the part of the round's heap that the last round used.
  void start_round(Range used);

  /// Where it keeps its marks for a part of the heaps.
  static Range marks_of(Range memory);
  /// False if a block from before the rounds has been freed, which `rewind` could not undo.
  [[nodiscard]] bool can_rewind() const { return persistent_freed_.empty(); }
  /// For going back to a checkpoint. The caller puts back the marks of all but `allocated_since`.
  void rewind(Range allocated_since);

  void note_allocation(TaskId task, const MemoryAccess& block) {
    if (any_marked_) mark(block.range, false);
    if (reporter_->explains()) start_life(task, block);
  }
  void note_free(TaskId task, const MemoryAccess& block);

  /// Whether the address is in a block that has been freed.
  [[nodiscard]] bool holds(const void* address) const {
    const std::uintptr_t offset = address_of(address) - heaps.start;
    return any_marked_ && offset < heaps.size && freed_marks.data()[offset / heap_granule] != 0;
  }

  void check(TaskId task, const MemoryAccess& access) const {
    if (holds(access.range.data())) [[unlikely]]
      report(FailureKind::use_after_free, task, access);
  }

  [[noreturn]] void report(FailureKind kind, TaskId task, const MemoryAccess& access) const;

 private:
  struct Life {
    std::size_t size = 0;
    ReportedAccess allocation{};
    ReportedAccess end{};
  };

  static void mark(Range block, bool freed);
  void start_life(TaskId task, const MemoryAccess& block);

  const Reporter* reporter_ = nullptr;
  bool forbid_use_ = false;
  bool any_marked_ = false;
  std::vector<Range> persistent_freed_;
  std::map<std::uintptr_t, Life> lives_;  // by address, if the round is being explained
};

}  // namespace hindsight
