#include "harness/controlled/detectors/suppressions.hpp"

#include <dlfcn.h>
#include <fnmatch.h>

#include <algorithm>
#include <cstring>

#include "harness/common/system/files.hpp"
#include "harness/controlled/process/libraries.hpp"
#include "harness/controlled/process/sites.hpp"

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

Suppressions::Cover Suppressions::match(const Stack& stack) const {
  if (stack.empty()) return Cover::placeless;
  const auto matches = [&](const std::string& glob) {
    return matches_a_tail(glob, stack.front().function, "::") ||
           matches_a_tail(glob, stack.front().file, "/");
  };
  return std::ranges::any_of(globs_, matches) ? Cover::suppressed : Cover::checked;
}

Suppressions::Cover Suppressions::look_up(const void* pc) {
  const auto [known, is_new] = by_pc_.try_emplace(pc);
  if (is_new) known->second = match(stacks_.frames_at(reinterpret_cast<std::uintptr_t>(pc)));
  if (known->second != Cover::placeless) return known->second;
  const auto [callers, are_new] = by_callers_.try_emplace(StackReader::unwind());
  if (are_new) callers->second = match(stacks_.frames_of(callers->first));
  return callers->second;
}

bool Suppressions::is_free_of_shared_library_object() {
  // Mangled: the classes in <stdexcept>, std::locale, and the strings of the old ABI.
  constexpr std::array counted{"_ZNSt13runtime_error", "_ZNSt11logic_error", "_ZNSt6locale",
                               "_ZNSs"};
  for (const std::uintptr_t address : StackReader::unwind()) {
    const char* code = Range{address}.data();
    if (own_code.worker.holds(code)) continue;
    Dl_info symbol{};
    if (!own_code.cxx_library.holds(code) || dladdr(code, &symbol) == 0) return false;
    const std::string_view name = symbol.dli_sname != nullptr ? symbol.dli_sname : "";
    if (std::ranges::any_of(counted, [&](const char* start) { return name.starts_with(start); }))
      return true;
  }
  return false;
}

bool Suppressions::is_in_atomic_shared_ptr(const StackReader::Addresses& addresses) {
  const auto [known, is_new] = in_atomic_shared_ptr_.try_emplace(addresses, false);
  if (is_new) {
    const Frame* frame = stacks_.frame_in(addresses, "/bits/shared_ptr_atomic.h");
    known->second = frame != nullptr && frame->function.find("_Sp_atomic") != std::string::npos;
  }
  return known->second;
}

// libstdc++'s std::atomic<std::shared_ptr> reads its pointer under a lock that it drops relaxed, so
// nothing orders that before its next write of it.
bool Suppressions::is_library_fault(const void* earlier_read) {
  return (stacks_.is_ready() || may_name(earlier_read, "_Sp_atomic")) &&
         is_in_atomic_shared_ptr({address_of(earlier_read) - 1}) &&
         is_in_atomic_shared_ptr(StackReader::unwind());
}

}  // namespace hindsight
