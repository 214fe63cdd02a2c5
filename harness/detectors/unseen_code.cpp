#include "harness/detectors/unseen_code.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <string_view>
#include <utility>

namespace hindsight {
namespace {

/// Whether the names of its dynamic symbols include the hook that all instrumented code calls.
bool calls_hooks(const dl_phdr_info& library) {
  Range names;
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type != PT_DYNAMIC) continue;
    const auto* entry =
        reinterpret_cast<const ElfW(Dyn)*>(Range{library.dlpi_addr + segment.p_vaddr}.data());
    for (; entry->d_tag != DT_NULL; ++entry) {
      // NOLINTBEGIN(cppcoreguidelines-pro-type-union-access)
      if (entry->d_tag == DT_STRTAB) names.start = entry->d_un.d_ptr;
      if (entry->d_tag == DT_STRSZ) names.size = entry->d_un.d_val;
      // NOLINTEND(cppcoreguidelines-pro-type-union-access)
    }
  }
  if (names.start < library.dlpi_addr) names.start += library.dlpi_addr;  // if not yet relocated
  return std::string_view(names.data(), names.size).find("__tsan_init") != std::string_view::npos;
}

void protect(Range code, int protection) {
  const std::uintptr_t first = code.start / page_size() * page_size();
  mprotect(Range{first}.data(), code.end() - first, protection);
}

}  // namespace

void UnseenCode::survey(const dl_phdr_info& library, bool guard) {
  const std::string_view path = library.dlpi_name;
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_X) == 0) continue;
    const Range code{library.dlpi_addr + segment.p_vaddr, segment.p_memsz};
    if (calls_hooks(library)) {
      instrumented_.push_back(code);
    } else if (guard) {
      others_.push_back({std::string(path.substr(path.rfind('/') + 1)), code});
      protect(code, PROT_READ);
    }
  }
}

bool UnseenCode::is_instrumented(const void* pc) const {
  return std::any_of(instrumented_.begin(), instrumented_.end(),
                     [&](const Range& code) { return code.holds(pc); });
}

bool UnseenCode::let_run(const void* address) {
  for (Library& library : others_) {
    if (library.open || !library.code.holds(address)) continue;
    protect(library.code, PROT_READ | PROT_EXEC);
    return library.open = any_open_ = true;
  }
  return false;
}

std::string_view UnseenCode::close() {
  std::string_view name;
  for (Library& library : others_) {
    if (!std::exchange(library.open, false)) continue;
    protect(library.code, PROT_READ);
    name = library.name;
  }
  any_open_ = false;
  return name;
}

std::optional<std::uintptr_t> UnseenCode::find_unhooked_atomic() const {
#if defined(__x86_64__)
  // A compiler emits these opcodes only for atomics, so other bytes almost never look like them.
  constexpr char lock = '\xF0';
  constexpr std::string_view opcodes = "\xB0\xB1\xC0\xC1\xC7";  // cmpxchg, xadd, cmpxchg16b
  for (const Range& range : instrumented_) {
    const std::string_view code(range.data(), range.size);
    for (auto at = code.find(lock); at != std::string_view::npos; at = code.find(lock, at + 1)) {
      std::string_view rest = code.substr(at + 1, 3);
      if (!rest.empty() && (rest[0] & 0xF0) == 0x40) rest.remove_prefix(1);  // a REX prefix
      if (rest.size() > 1 && rest[0] == '\x0F' && opcodes.find(rest[1]) != std::string_view::npos)
        return range.start + at;
    }
  }
#endif
  return std::nullopt;
}

}  // namespace hindsight
