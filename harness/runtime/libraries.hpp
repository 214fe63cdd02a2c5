// Which code an address belongs to.
#pragma once

#include <link.h>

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

}  // namespace hindsight
