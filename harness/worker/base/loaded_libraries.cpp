#include "harness/worker/base/loaded_libraries.hpp"

namespace hindsight {

std::vector<dl_phdr_info> loaded_libraries() {
  std::vector<dl_phdr_info> libraries;
  dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t /*size*/, void* list) {
        static_cast<std::vector<dl_phdr_info>*>(list)->push_back(*library);
        return 0;
      },
      &libraries);
  return libraries;
}

std::span<const ElfW(Phdr)> segments_of(const dl_phdr_info& library) {
  return {library.dlpi_phdr, library.dlpi_phnum};
}

std::string_view file_name_of(const dl_phdr_info& library) {
  const std::string_view path = library.dlpi_name;
  return path.substr(path.rfind('/') + 1);
}

// NOLINTBEGIN(performance-no-int-to-ptr)
std::uintptr_t dynamic_value(const dl_phdr_info& library, ElfW(Sxword) tag) {
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type != PT_DYNAMIC) continue;
    const auto* entry = reinterpret_cast<const ElfW(Dyn)*>(library.dlpi_addr + segment.p_vaddr);
    for (; entry->d_tag != DT_NULL; ++entry) {
      if (entry->d_tag == tag) return entry->d_un.d_val;
    }
  }
  return 0;
}

std::uintptr_t dynamic_address(const dl_phdr_info& library, ElfW(Sxword) tag) {
  const std::uintptr_t value = dynamic_value(library, tag);
  return value != 0 && value < library.dlpi_addr ? value + library.dlpi_addr : value;
}

bool mentions_symbol(const dl_phdr_info& library, std::string_view text) {
  const std::string_view names(reinterpret_cast<const char*>(dynamic_address(library, DT_STRTAB)),
                               dynamic_value(library, DT_STRSZ));
  return names.find(text) != std::string_view::npos;
}
// NOLINTEND(performance-no-int-to-ptr)

std::vector<dl_phdr_info> LibraryWatch::take_new() {
  std::vector<dl_phdr_info> libraries;
  for (const dl_phdr_info& library : loaded_libraries()) {
    if (known_.insert(library.dlpi_addr).second) libraries.push_back(library);
  }
  return libraries;
}

}  // namespace hindsight
