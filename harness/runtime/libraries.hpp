// Which code an address belongs to.
#pragma once

#include <link.h>

#include <set>
#include <span>
#include <vector>

#include "harness/runtime/address_space.hpp"

namespace hindsight {

struct OwnCode {
  Range worker;
  Range c_library;
  Range loader;
};

/// All empty until `find_own_code` has run.
inline constinit OwnCode own_code{};

void find_own_code();

std::vector<dl_phdr_info> loaded_libraries();
std::span<const ElfW(Phdr)> segments_of(const dl_phdr_info& library);

class LibraryWatch {
 public:
  /// The libraries that are loaded now and were not at any earlier call.
  std::vector<dl_phdr_info> take_new();

 private:
  std::set<std::uintptr_t> known_;
};

}  // namespace hindsight
