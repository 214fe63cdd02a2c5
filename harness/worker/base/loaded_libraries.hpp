// The shared libraries in this process, as the dynamic loader describes them.
#pragma once

#include <link.h>

#include <set>
#include <span>
#include <string_view>
#include <vector>

namespace hindsight {

std::vector<dl_phdr_info> loaded_libraries();
std::span<const ElfW(Phdr)> segments_of(const dl_phdr_info& library);

/// The last part of its path.
std::string_view file_name_of(const dl_phdr_info& library);

/// The value of an entry of its dynamic section, or 0.
std::uintptr_t dynamic_value(const dl_phdr_info& library, ElfW(Sxword) tag);
/// The same for an entry that holds an address, which the loader relocates on some systems only.
std::uintptr_t dynamic_address(const dl_phdr_info& library, ElfW(Sxword) tag);

/// Whether the name of some symbol that it imports or exports contains `text`.
bool mentions_symbol(const dl_phdr_info& library, std::string_view text);

class LibraryWatch {
 public:
  /// The libraries that are loaded now and were not at any earlier call.
  std::vector<dl_phdr_info> take_new();

 private:
  std::set<std::uintptr_t> known_;
};

}  // namespace hindsight
