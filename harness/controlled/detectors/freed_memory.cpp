#include "harness/controlled/detectors/freed_memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "checkers/base/text.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {

void FreedMemory::attach(const Reporter& reporter, bool forbid_use) {
  reporter_ = &reporter;
  forbid_use_ = forbid_use;
  claim(freed_marks);
}

Range FreedMemory::marks_of(Range memory) {
  return freed_marks.part((memory.start - heaps.start) / heap_granule,
                          round_up(memory.size, heap_granule) / heap_granule);
}

void FreedMemory::mark(Range block, bool freed) {
  const Range marks = marks_of(block);
  std::memset(marks.data(), freed ? 1 : 0, marks.size);
}

void FreedMemory::rewind(Range allocated_since) {
  const bool any_marked = any_marked_;
  start_round(allocated_since);
  any_marked_ = any_marked;
}

void FreedMemory::start_round(Range used) {
  if (std::exchange(any_marked_, false)) mark(used, false);
  for (const Range& block : persistent_freed_) mark(block, false);
  persistent_freed_.clear();
  lives_.clear();
}

void FreedMemory::start_life(TaskId task, const MemoryAccess& block) {
  const Uncontrolled harness;
  lives_[block.range.start] = {block.range.size, reporter_->capture(task, block)};
}

void FreedMemory::note_free(TaskId task, const MemoryAccess& block) {
  const Uncontrolled harness;
  if (reporter_->explains()) {
    Life& life = lives_[block.range.start];
    life.size = block.range.size;
    life.end = reporter_->capture(task, block);
  }
  if (!forbid_use_) return;
  mark(block.range, true);
  any_marked_ = true;
  if (persistent_heap.holds(block.range.data())) persistent_freed_.push_back(block.range);
}

void FreedMemory::report(FailureKind kind, TaskId task, const MemoryAccess& access) const {
  const Uncontrolled harness;
  const Reporter& say = *reporter_;
  const ReportedAccess culprit = say.capture(task, access);
  const std::string deed =
      kind == FailureKind::double_free
          ? fmt::format("{}{} freed a block", say.thread_of(culprit), say.place_of(culprit))
          : say.describe(culprit) + " used a block";
  const auto after = lives_.upper_bound(access.range.start);
  if (after == lives_.begin() || std::prev(after)->second.end.event.pc == 0) {
    say.report(kind, deed + " that had been freed", {culprit});
  }
  const Life& life = std::prev(after)->second;
  const std::string birth = life.allocation.event.pc == 0
                                ? "was allocated while the plug-in loaded"
                                : fmt::format("{} allocated it{}", say.thread_of(life.allocation),
                                              say.place_of(life.allocation));
  say.report(
      kind,
      fmt::format("{} that {} had freed{}. The block has {}, and {}", deed, say.thread_of(life.end),
                  say.place_of(life.end), counted(life.size, "byte"), birth),
      {life.allocation, life.end, culprit});
}

}  // namespace hindsight
