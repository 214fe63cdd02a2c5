// Anonymous mappings, and the protection of pages.
//
// An allocator of the structure's own has its state restored, so its pages must be restored too.
// They come from `mapped_pages`. An address that is unmapped there is handed out again only to a
// caller who asks for it, so that a late use of it faults.
#include <sys/mman.h>

#include <cerrno>
#include <cstring>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

constexpr int fixed_places = MAP_FIXED | MAP_FIXED_NOREPLACE;

Range whole_pages(const void* start, std::size_t size) {
  return range_of(start, round_up(size, page_size()));
}

bool is_ours(Range pages) {
  return controlled_task != nullptr && pages.size > 0 && pages.start % page_size() == 0 &&
         mapped_pages.covers(pages);
}

void* mapping_error(int error) {
  errno = error;
  return MAP_FAILED;
}

/// Returns whether the round had made a mapping of the kernel's there.
bool forget_leftovers_in(Range pages) {
  return controlled_task != nullptr &&
         std::erase_if(runtime.leftovers.mappings, [&](const Mapping& other) {
           return other.pages.overlap_with(pages).size > 0;
         }) > 0;
}

// Call these uncontrolled.

void* left_over(void* start, std::size_t size, Mapping mapping = {}) {
  mapping.pages = whole_pages(start, size);
  if (start != MAP_FAILED && !runtime.heap.is_persistent())
    runtime.leftovers.mappings.push_back(mapping);
  return start;
}

/// Pages that were never handed out count as unmapped, once a caller has named them.
void extend_zone_over(Range pages) {
  Zone& zone = runtime.heap.pages();
  const std::uintptr_t end = zone.in_use().end();
  if (!zone.range.covers(pages) || pages.end() <= end) return;
  zone.take(pages.end() - end, page_size());
  runtime.memory.unmap({end, pages.end() - end});
}

bool is_vacant(Range pages) {
  extend_zone_over(pages);
  const auto is_mapped = [](PageState state) { return state.kind != PageState::Kind::unmapped; };
  return runtime.memory.protections().parts_of({&pages, 1}, is_mapped).empty();
}

/// For pages that are zero, readable and writable.
void* hand_out(Range pages, int protection) {
  const PageState state{
      protection, protection == PROT_NONE ? PageState::Kind::reserved : PageState::Kind::anonymous};
  if (state != PageState{}) protect(pages, protection);
  runtime.memory.note_state(pages, state);
  return pages.data();
}

void* map_anywhere(std::size_t size, int protection) {
  void* start = runtime.heap.pages().take(size, page_size());
  return start != nullptr ? hand_out(range_of(start, size), protection) : MAP_FAILED;
}

void* map_over(Range pages, int protection) {
  extend_zone_over(pages);
  runtime.before_mapping_change(pages);
  wipe_pages(pages);
  return hand_out(pages, protection);
}

/// Where the mapping that is to replace `old` goes.
void* place_remapping(Range old, Range target, int flags, int protection) {
  if ((flags & MREMAP_FIXED) != 0) return map_over(target, protection);
  if (target.size <= old.size) return old.data();
  const Range growth{old.end(), target.size - old.size};
  if (mapped_pages.covers(growth) && is_vacant(growth)) {
    map_over(growth, protection);
    return old.data();
  }
  return (flags & MREMAP_MAYMOVE) != 0 ? map_anywhere(target.size, protection) : MAP_FAILED;
}

}  // namespace

HINDSIGHT_HOOK(void*, mmap, void* address, std::size_t size, int protection, int flags, int file,
               off_t offset) {
  if (controlled_task == nullptr)
    return HINDSIGHT_REAL(mmap)(address, size, protection, flags, file, offset);
  const Uncontrolled harness;
  const Range wanted = whole_pages(address, size);
  const bool is_anonymous =
      (flags & (MAP_ANONYMOUS | MAP_TYPE | MAP_HUGETLB)) == (MAP_ANONYMOUS | MAP_PRIVATE);
  const bool names_ours =
      size > 0 && wanted.start % page_size() == 0 && mapped_pages.covers(wanted);
  const bool replaces = names_ours ? (flags & fixed_places) == MAP_FIXED || is_vacant(wanted)
                                   : (flags & MAP_FIXED) != 0;
  if (names_ours && replaces && is_anonymous) return map_over(wanted, protection);
  if (is_anonymous && wanted.size > 0 && (flags & fixed_places) == 0) {
    void* const pages = map_anywhere(wanted.size, protection);
    if (pages == MAP_FAILED) runtime.report_unsupported("maps more memory than there is room for");
    return pages;
  }
  if (!replaces) {
    const FileId id = (flags & MAP_ANONYMOUS) != 0 ? FileId{} : file_of(file);
    return left_over(HINDSIGHT_REAL(mmap)(address, size, protection, flags, file, offset), size,
                     {{}, protection, flags, offset, id});
  }

  extend_zone_over(wanted);
  runtime.before_mapping_change(wanted);
  void* const pages = HINDSIGHT_REAL(mmap)(address, size, protection,
                                           (flags & ~fixed_places) | MAP_FIXED, file, offset);
  if (pages == MAP_FAILED) return pages;
  runtime.memory.note_state(
      wanted, {protection, names_ours ? PageState::Kind::foreign : PageState::Kind::anonymous});
  return pages;
}

HINDSIGHT_HOOK(void*, mmap64, void* address, std::size_t size, int protection, int flags, int file,
               off_t offset) {
  return hook_mmap(address, size, protection, flags, file, offset);
}

HINDSIGHT_HOOK(int, mprotect, void* start, std::size_t size, int protection) {
  if (controlled_task == nullptr) return HINDSIGHT_REAL(mprotect)(start, size, protection);
  const Uncontrolled harness;
  const Range pages = whole_pages(start, size);
  runtime.before_mapping_change(pages);
  if (HINDSIGHT_REAL(mprotect)(start, size, protection) != 0) return -1;
  for (Mapping& mapping : runtime.leftovers.mappings) {
    if (mapping.pages.overlap_with(pages).size > 0) mapping.file = {};
  }
  const std::vector<Range> foreign = runtime.memory.protections().parts_of(
      {&pages, 1}, [](PageState state) { return state.kind == PageState::Kind::foreign; });
  runtime.memory.note_state(pages, {protection});
  for (const Range& part : foreign)
    runtime.memory.note_state(part, {protection, PageState::Kind::foreign});
  return 0;
}

// It can zero pages without writing to them. MADV_FREE may do so at any time, so it does so now.
HINDSIGHT_HOOK(int, madvise, void* start, std::size_t size, int advice) {
  if (controlled_task == nullptr || (advice != MADV_DONTNEED && advice != MADV_FREE))
    return HINDSIGHT_REAL(madvise)(start, size, advice);
  const Uncontrolled harness;
  const Range pages = whole_pages(start, size);
  runtime.before_mapping_change(pages);
  if (HINDSIGHT_REAL(madvise)(start, size, MADV_DONTNEED) != 0) return -1;
  runtime.memory.note_discarded(pages);
  return 0;
}

HINDSIGHT_HOOK(int, munmap, void* start, std::size_t size) {
  const Range pages = whole_pages(start, size);
  if (is_ours(pages)) {
    runtime.unmap(*controlled_task, pages, HINDSIGHT_CALLER);
    return 0;
  }
  // A checkpoint maps a whole file again, if it had it.
  const bool is_whole =
      controlled_task != nullptr &&
      std::ranges::any_of(runtime.leftovers.mappings, [&](const Mapping& mapping) {
        return mapping.pages.start == pages.start && mapping.pages.size == pages.size;
      });
  if (controlled_task != nullptr) runtime.before_mapping_change(is_whole ? Range{} : pages);
  forget_leftovers_in(pages);
  if (!mapped_pages.holds(start)) return HINDSIGHT_REAL(munmap)(start, size);
  return with_errno(controlled_task != nullptr ? EINVAL : 0);
}

HINDSIGHT_HOOK(void*, mremap, void* start, std::size_t size, std::size_t new_size, int flags,
               void* target) {
  const Range old = whole_pages(start, size);
  if (!mapped_pages.holds(start)) {
    void* const moved = HINDSIGHT_REAL(mremap)(start, size, new_size, flags, target);
    if (moved == MAP_FAILED || !forget_leftovers_in(old)) return moved;
    const Uncontrolled harness;
    return left_over(moved, new_size);
  }
  const Range wanted = whole_pages(target, new_size);
  if (!is_ours(old) || wanted.size == 0) return mapping_error(EINVAL);
  const PageState state = runtime.memory.protections().at(start);
  if (state.kind == PageState::Kind::foreign || ((flags & MREMAP_FIXED) != 0 && !is_ours(wanted)))
    runtime.report_unsupported("calls mremap in a way that the scheduler does not know");
  Task& task = *controlled_task;
  const Uncontrolled harness;
  void* const placed = place_remapping(old, wanted, flags, state.protection);
  if (placed == MAP_FAILED) return mapping_error(ENOMEM);
  const Range kept = range_of(placed, std::min(old.size, wanted.size));
  if (placed != start && state.is_readable()) {
    protect(kept, PageState{}.protection);
    std::memcpy(placed, start, kept.size);
    protect(kept, state.protection);
  }
  const Range given_up = placed == start ? old.part(kept.size, old.size - kept.size) : old;
  if (given_up.size > 0) runtime.unmap(task, given_up, HINDSIGHT_CALLER);
  return placed;
}

}  // namespace hindsight
