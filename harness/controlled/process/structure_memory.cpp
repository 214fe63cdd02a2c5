#include "harness/controlled/process/structure_memory.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

namespace hindsight {
namespace {

/// libstdc++ sets up its locales, among other things, at their first use. That takes steps, which
/// every round must take alike. But to put its variables back takes a tenth of a small round, so
/// that is done only for code which names something that has such state.
bool may_change_cxx_library(const dl_phdr_info& library) {
  constexpr std::array names{"locale",      "ios",        "stream",      "ctype",
                             "filesystem",  "pmr",        "tzdb",        "set_terminate",
                             "new_handler", "alloc_base", "__pool",      "_ZNSo",
                             "_ZNSi",       "_ZNSs",      "thread_exit", "_Make_ready"};
  return std::ranges::any_of(names, [&](auto name) { return mentions_symbol(library, name); });
}

}  // namespace

void StructureMemory::save(const std::vector<dl_phdr_info>& libraries, bool keep_thread_locals) {
  const std::array<Range, 2> allocated = heap_.take_new_persistent_memory();
  std::vector<Range> memory(allocated.begin(), allocated.end());
  for (const dl_phdr_info& library : libraries)
    std::ranges::copy(variables_of(library), std::back_inserter(memory));
  protections_.lift(memory);
  for (const dl_phdr_info& library : libraries) snapshot_.save_library(library, keep_thread_locals);
  for (const Range& range : allocated) snapshot_.save(range);
  protections_.reapply(memory);
  if (std::ranges::any_of(libraries, may_change_cxx_library)) save_cxx_library();
}

void StructureMemory::save_cxx_library() {
  if (std::exchange(has_cxx_library_, true)) return;
  for (const dl_phdr_info& library : loaded_libraries()) {
    if (is_cxx_library(library)) snapshot_.save_shared_library(library);
  }
}

void StructureMemory::start_round(bool reuse_blocks) {
  const std::vector<Range> guarded =
      protections_.any() ? shared_by_threads() : std::vector<Range>{};
  protections_.lift(guarded);
  snapshot_.restore();
  heap_.start_round(reuse_blocks);
  if (!guarded.empty()) protections_.start_round(guarded);
}

std::vector<Range> StructureMemory::shared_by_threads() const {
  std::vector<Range> memory = snapshot_.ranges();
  for (const Range& range : heap_.round_memory()) memory.push_back(range);
  return memory;
}

std::vector<Range> StructureMemory::readable() const {
  std::vector<Range> memory = shared_by_threads();
  std::ranges::copy(snapshot_.thread_local_ranges(), std::back_inserter(memory));
  return protections_.readable_parts(memory);
}

}  // namespace hindsight
