#include "harness/controlled/detectors/heap_checker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "checkers/base/text.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

/// Of the room after a large block, only this much is marked.
constexpr std::size_t longest_marked_gap = 512;

/// Fast code reads a whole word or vector of which it needs only the start, and that cannot fault.
bool may_read_past_end(const Event& access) {
  constexpr std::size_t widest_vector = 64;
  const auto [start, size] = range_of(access);
  const bool is_of_machine = access.origin != Origin::language && !access.writes();
  if (is_of_machine && size <= heap_granule) return true;
  return access.kind == EventKind::read && std::has_single_bit(size) &&
         (size <= sizeof(void*) || (size <= widest_vector && start % size == 0));
}

}  // namespace

void HeapChecker::attach(const Reporter& reporter) {
  reporter_ = &reporter;
  claim(heap_marks);
}

Range HeapChecker::marks_of(Range memory) {
  // The last block's gap reaches over the next header.
  return range_of(&mark_at(memory.start), round_up(memory.size, heap_granule) / heap_granule + 1);
}

void HeapChecker::mark_granules(Range memory, std::uint8_t mark) {
  std::memset(&mark_at(memory.start), mark, round_up(memory.size, heap_granule) / heap_granule);
}

void HeapChecker::mark_live(Range block) {
  const std::size_t room = Heap::room_for(block.size);
  const bool is_fresh = mark_at(block.start) == 0;
  if (!is_fresh) mark_granules({block.start, room}, 0);
  const std::size_t whole = block.size / heap_granule * heap_granule;
  const std::size_t gap = std::min(room - whole, longest_marked_gap) + sizeof(BlockHeader);
  mark_granules({block.start + whole, gap}, heap_granule);
  mark_at(block.end()) = static_cast<std::uint8_t>(heap_granule - (block.size - whole));
  mark_at(block.start - sizeof(BlockHeader)) = heap_granule;
}

void HeapChecker::start_round(Range used, bool checks_accesses) {
  checked_size_ = checks_accesses ? heaps.size : 0;
  const Range marks = marks_of(used);
  if (marks.size > mebibyte && marks.start % page_size() == 0) {
    wipe_pages(marks);
  } else {
    std::memset(marks.data(), 0, marks.size);
  }
  for (const Range& block : persistent_freed_) mark_live(block);
  persistent_freed_.clear();
  std::erase_if(lives_, [](const auto& life) { return !persistent_heap.covers({life.first, 1}); });
}

void HeapChecker::note_allocation(const Event& block) {
  mark_live(range_of(block));
  if (!reporter_->explains()) return;
  const Uncontrolled harness;
  Life& life = lives_[block.address] = {block.size};
  if (round_heap.covers(range_of(block))) life.allocation = reporter_->capture(block);
}

void HeapChecker::note_free(const Event& block) {
  const Uncontrolled harness;
  if (reporter_->explains()) {
    Life& life = lives_[block.address];
    life.size = block.size;
    life.end = reporter_->capture(block);
  }
  if (!heaps.covers(range_of(block))) return;
  mark_granules({block.address, std::max<std::size_t>(block.size, 1)}, freed);
  if (persistent_heap.covers(range_of(block))) persistent_freed_.push_back(range_of(block));
}

[[gnu::noinline]] void HeapChecker::examine(const Event& access) const {
  const Range touched = heaps.overlap_with(
      {access.address, may_read_past_end(access) ? 1 : std::min(access.size, heaps.size)});
  if (mark_at(touched.start) == freed) report_freed(FailureKind::use_after_free, access);
  if (touched.size == 0) return;
  // Each granule before the last must be whole: the first is, and each is like the next.
  const std::uintptr_t last = touched.end() - 1;
  const std::uint8_t* const marks = &mark_at(touched.start);
  const std::size_t before_last = last / heap_granule - touched.start / heap_granule;
  if ((before_last > 0 && (*marks != 0 || std::memcmp(marks, marks + 1, before_last - 1) != 0)) ||
      last % heap_granule + mark_at(last) >= heap_granule)
    report_outside(access);
}

std::string HeapChecker::describe_birth(const Life& life) const {
  return fmt::format("The block has {}, and {}", counted(life.size, "byte"),
                     life.allocation.event.pc == 0
                         ? "was allocated while the plug-in loaded"
                         : fmt::format("{} allocated it{}", reporter_->thread_of(life.allocation),
                                       reporter_->place_of(life.allocation)));
}

void HeapChecker::report_freed(FailureKind kind, const Event& access) const {
  const Uncontrolled harness;
  const Reporter& say = *reporter_;
  const ReportedAccess culprit = say.capture(access);
  const bool is_block = heaps.holds(range_of(access).data());
  const std::string deed =
      kind == FailureKind::double_free
          ? fmt::format("{}{} freed a block", say.thread_of(culprit), say.place_of(culprit))
          : say.describe(culprit) + (is_block ? " used a block" : " used memory");
  const char* const fate = is_block ? "freed" : "unmapped";
  const auto after = lives_.upper_bound(access.address);
  if (after == lives_.begin() || std::prev(after)->second.end.event.pc == 0 ||
      access.address - std::prev(after)->first >
          round_up(std::prev(after)->second.size, heap_granule))
    say.report(kind, fmt::format("{} that had been {}", deed, fate), {culprit});
  const Life& life = std::prev(after)->second;
  say.report(kind,
             fmt::format("{} that {} had {}{}{}", deed, say.thread_of(life.end), fate,
                         say.place_of(life.end), is_block ? ". " + describe_birth(life) : ""),
             {life.allocation, life.end, culprit});
}

void HeapChecker::report_outside(const Event& access) const {
  const Uncontrolled harness;
  const Reporter& say = *reporter_;
  const ReportedAccess culprit = say.capture(access);
  if (lives_.empty())
    say.report(FailureKind::out_of_bounds, say.describe(culprit) + " was outside any block");
  // It is told of the nearer block.
  const Range touched = range_of(access);
  auto nearest = lives_.upper_bound(touched.start);
  const auto end_of = [](auto entry) { return entry->first + entry->second.size; };
  const bool is_before =
      nearest == lives_.begin() ||
      (nearest != lives_.end() && touched.start > end_of(std::prev(nearest)) &&
       nearest->first - touched.start < touched.start - end_of(std::prev(nearest)));
  if (!is_before) --nearest;
  const std::string how_far = is_before
                                  ? fmt::format("began {} before the start",
                                                counted(nearest->first - touched.start, "byte"))
                                  : fmt::format("reached {} past the end",
                                                counted(touched.end() - end_of(nearest), "byte"));
  say.report(FailureKind::out_of_bounds,
             fmt::format("{} {} of a block. {}", say.describe(culprit), how_far,
                         describe_birth(nearest->second)),
             {nearest->second.allocation, culprit});
}

}  // namespace hindsight
