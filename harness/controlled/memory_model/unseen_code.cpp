#include "harness/controlled/memory_model/unseen_code.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <string_view>
#include <utility>

namespace hindsight {

void UnseenCode::survey(const dl_phdr_info& library, bool guard) {
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_X) == 0) continue;
    const Range code{library.dlpi_addr + segment.p_vaddr, segment.p_memsz};
    if (mentions_symbol(library, "__tsan_init")) {  // which all instrumented code calls
      instrumented_.push_back(code);
    } else if (guard) {
      others_.push_back({std::string(file_name_of(library)), code});
      any_open_ = true;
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

}  // namespace hindsight
