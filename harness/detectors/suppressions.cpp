#include "harness/detectors/suppressions.hpp"

#include <dlfcn.h>
#include <fnmatch.h>

#include <algorithm>
#include <cstring>

#include "harness/system/files.hpp"

namespace hindsight {
namespace {

/// Tries the whole name, and each tail of it that follows `separator`.
bool matches_a_tail(const std::string& glob, const std::string& name, std::string_view separator) {
  for (std::size_t start = 0;; start += separator.size()) {
    if (fnmatch(glob.c_str(), name.c_str() + start, 0) == 0) return true;
    start = name.find(separator, start);
    if (start == std::string::npos) return false;
  }
}

/// Whether the library at `pc` has the text anywhere. Far quicker than reading its debug
/// information.
bool may_name(const void* pc, std::string_view text) {
  Dl_info library{};
  if (dladdr(pc, &library) == 0) return true;
  const std::optional<std::string> bytes = read_file(library.dli_fname);
  return !bytes || memmem(bytes->data(), bytes->size(), text.data(), text.size()) != nullptr;
}

}  // namespace

bool Suppressions::match(const Stack& stack) const {
  return stack.empty() || std::any_of(globs_.begin(), globs_.end(), [&](const std::string& glob) {
           return matches_a_tail(glob, stack.front().function, "::") ||
                  matches_a_tail(glob, stack.front().file, "/");
         });
}

bool Suppressions::look_up(const void* pc) {
  const auto [known, is_new] = by_pc_.try_emplace(pc, Cover::depends_on_caller);
  if (is_new) {
    const Stack frames = stacks_.frames_at(reinterpret_cast<std::uintptr_t>(pc));
    if (!frames.empty()) known->second = match(frames) ? Cover::yes : Cover::no;
  }
  if (known->second != Cover::depends_on_caller) return known->second == Cover::yes;
  const auto [callers, are_new] = by_callers_.try_emplace(stacks_.unwind(), false);
  if (are_new) callers->second = match(stacks_.frames_of(callers->first));
  return callers->second;
}

// libstdc++'s std::atomic<std::shared_ptr> reads its pointer under a lock that it drops relaxed.
bool Suppressions::is_library_fault(const void* pc) {
  const auto [known, is_new] = library_faults_.try_emplace(pc, false);
  if (is_new) {
    known->second =
        (stacks_.is_ready() || may_name(pc, "_Sp_atomic")) &&
        stacks_.is_within(reinterpret_cast<std::uintptr_t>(pc), "/bits/shared_ptr_atomic.h");
  }
  return known->second;
}

}  // namespace hindsight
