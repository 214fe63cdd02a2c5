#include "harness/controlled/process/structure_memory.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

namespace hindsight {
namespace {

/// libstdc++ sets up its locales, among other things, at their first use. That takes steps, which
/// every round must take alike. But to put its variables back takes a tenth of a small round, so
/// that is done only for code which names something that has such state, or which can start a
/// thread. A round may end while such a thread holds one of libstdc++'s locks.
bool may_change_cxx_library(const dl_phdr_info& library) {
  constexpr std::array names{"locale",         "ios",         "stream",         "ctype",
                             "filesystem",     "pmr",         "tzdb",           "set_terminate",
                             "new_handler",    "alloc_base",  "__pool",         "_ZNSo",
                             "_ZNSi",          "_ZNSs",       "thread_exit",    "_Make_ready",
                             "pthread_create", "thrd_create", "_M_start_thread"};
  return std::ranges::any_of(names, [&](auto name) { return mentions_symbol(library, name); });
}

bool is_foreign(PageState state) {
  return state.kind == PageState::Kind::foreign;
}

bool is_writable(PageState state) {
  return (state.protection & PROT_WRITE) != 0;
}

}  // namespace

void StructureMemory::save(const std::vector<dl_phdr_info>& libraries, bool keep_thread_locals) {
  const auto [blocks, pages] = heap_.take_new_persistent_memory();
  std::vector<Range> memory{blocks};
  for (const dl_phdr_info& library : libraries)
    std::ranges::copy(variables_of(library), std::back_inserter(memory));
  protections_.lift(memory);
  for (const dl_phdr_info& library : libraries) snapshot_.save_library(library, keep_thread_locals);
  snapshot_.save(blocks);
  protections_.apply(memory);
  for (const Range& part : protections_.parts_of({&pages, 1}, std::not_fn(is_foreign)))
    save_pages(part);
  if (std::ranges::any_of(libraries, may_change_cxx_library)) save_cxx_library();
}

void StructureMemory::save_pages(Range pages) {
  const std::vector<Range> used = protections_.parts_of(
      {&pages, 1}, [](PageState state) { return state.kind == PageState::Kind::anonymous; });
  std::vector<Range> touched;
  for (const Range& part : used)
    std::ranges::copy(touched_parts(part), std::back_inserter(touched));
  protections_.lift(used);
  snapshot_.save_pages(pages, touched);
  protections_.apply({&pages, 1});
}

void StructureMemory::save_cxx_library() {
  if (std::exchange(has_cxx_library_, true)) return;
  for (const dl_phdr_info& library : loaded_libraries()) {
    if (is_cxx_library(library)) snapshot_.save_shared_library(library);
  }
}

void StructureMemory::start_round(bool reuse_blocks) {
  const bool changed_pages = std::exchange(round_changed_pages_, false);
  const bool must_lift = changed_pages || has_protected_variables_;
  if (must_lift) protections_.lift(shared_by_threads());
  if (changed_pages) snapshot_.remap();
  snapshot_.restore();
  heap_.start_round(reuse_blocks);
  protections_ = first_protections_;
  if (must_lift) protections_.apply(snapshot_.ranges());
}

bool StructureMemory::take_checkpoint(Range extra) {
  const std::vector<Range> memory = with_thread_locals();
  // The undo log gives the pages that it watches their default protection.
  const auto is_beyond_undoing = [](PageState state) {
    return is_foreign(state) || (is_writable(state) && state != PageState{});
  };
  if (!protections_.parts_of(memory, is_beyond_undoing).empty()) return false;
  checkpoint_ = {heap_, protections_, protection_changes_};
  std::vector<Range> writable = protections_.parts_of(memory, is_writable);
  writable.push_back(extra);
  undo_.start(writable);
  return true;
}

void StructureMemory::drop_checkpoint() {
  undo_.stop();
  protections_.apply(checkpoint_.unmapped_since);
  checkpoint_.unmapped_since.clear();
}

Range StructureMemory::blocks_since_checkpoint() const {
  const Range used = heap_.round_memory().front();
  const std::size_t kept = checkpoint_.heap.round_memory().front().size;
  return used.part(kept, used.size - kept);
}

std::size_t StructureMemory::rewind(bool is_new_scenario) {
  heap_.rewind_to(checkpoint_.heap);
  const std::vector<Range> unmapped = std::exchange(checkpoint_.unmapped_since, {});
  protections_.lift(unmapped);
  if (std::exchange(checkpoint_.protection_changes, protection_changes_) != protection_changes_)
    protections_ = checkpoint_.protections;
  protections_.apply(unmapped);
  const std::size_t bytes = undo_.undo() + undo_.take_cost_of_faults();
  if (!unmapped.empty()) undo_.watch_afresh();
  if (is_new_scenario) undo_.cool_down();
  return bytes;
}

bool StructureMemory::predates_checkpoint(Range pages) const {
  return has_checkpoint() && !(round_pages.covers(pages) &&
                               pages.start >= checkpoint_.heap.round_memory().back().end());
}

void StructureMemory::prepare_to_change(Range pages) {
  if (pages.size > 0 && predates_checkpoint(pages)) drop_checkpoint();
}

void StructureMemory::note_state(Range pages, PageState state) {
  protections_.note(pages, state);
  ++protection_changes_;
  if (!heap_.is_persistent()) {
    round_changed_pages_ = round_changed_pages_ || !round_pages.covers(pages);
    return;
  }
  first_protections_.note(pages, state);
  has_protected_variables_ = has_protected_variables_ || !mapped_pages.covers(pages);
}

void StructureMemory::unmap(Range pages) {
  if (predates_checkpoint(pages)) checkpoint_.unmapped_since.push_back(pages);
  protect(pages, PROT_NONE);
  note_state(pages, {PROT_NONE, PageState::Kind::unmapped});
}

void StructureMemory::note_discarded(Range pages) {
  for (const Range& part : protections_.parts_of({&pages, 1}, std::not_fn(is_foreign))) {
    const std::vector<Range> zeroed = snapshot_.zero_remapped(part);
    protections_.apply(zeroed);
    round_changed_pages_ = round_changed_pages_ || !zeroed.empty();
  }
}

std::vector<Range> StructureMemory::shared_by_threads() const {
  std::vector<Range> memory = snapshot_.ranges();
  for (const Range& range : heap_.round_memory()) memory.push_back(range);
  return memory;
}

std::vector<Range> StructureMemory::with_thread_locals() const {
  std::vector<Range> memory = shared_by_threads();
  std::ranges::copy(snapshot_.thread_local_ranges(), std::back_inserter(memory));
  return memory;
}

std::vector<Range> StructureMemory::readable() const {
  return protections_.parts_of(with_thread_locals(), &PageState::is_readable);
}

}  // namespace hindsight
