// Which code an address belongs to.
#pragma once

#include "harness/controlled/process/address_space.hpp"
#include "harness/worker/base/loaded_libraries.hpp"

namespace hindsight {

struct OwnCode {
  Range worker;
  Range c_library;
  Range cxx_library;
  Range loader;
};

/// All empty until `find_own_code` has run.
inline constinit OwnCode own_code{};

void find_own_code();

bool is_cxx_library(const dl_phdr_info& library);

}  // namespace hindsight
