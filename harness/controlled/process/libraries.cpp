#include "harness/controlled/process/libraries.hpp"

#include <gnu/libc-version.h>
#include <sys/auxv.h>

#include <algorithm>

namespace hindsight {
namespace {

void note_library(const dl_phdr_info& library) {
  std::uintptr_t start = ~std::uintptr_t{0};
  std::uintptr_t end = 0;
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type != PT_LOAD) continue;
    start = std::min<std::uintptr_t>(start, segment.p_vaddr);
    end = std::max<std::uintptr_t>(end, segment.p_vaddr + segment.p_memsz);
  }
  const Range range{library.dlpi_addr + start, end - start};
  if (range.holds(&own_code)) own_code.worker = range;
  if (range.holds(gnu_get_libc_version())) own_code.c_library = range;
  if (is_cxx_library(library)) own_code.cxx_library = range;
  if (range.start == getauxval(AT_BASE)) own_code.loader = range;
}

}  // namespace

bool is_cxx_library(const dl_phdr_info& library) {
  return file_name_of(library).starts_with("libstdc++.so");
}

void find_own_code() {
  for (const dl_phdr_info& library : loaded_libraries()) note_library(library);
}

}  // namespace hindsight
