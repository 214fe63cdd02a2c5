// Reads a plug-in's source for signs that other code would be compiled for ARM. What runs here was
// then written for x86-64, and it would be no fault that it fails on ARM.
#pragma once

#include <string>

#include "harness/supervisor/plugins/plugin.hpp"

namespace hindsight {

/// Each is a place, as in "arch.h:12", or empty. None is printable yet.
struct PortabilitySigns {
  std::string architecture_test;
  std::string compiler_barrier;  ///< In assembly, where no hook sees it.
};

/// Of the files that the instrumented build's debug information names, and of those that they
/// include from the folders around them. It passes over the compiler's and the C library's headers.
PortabilitySigns portability_signs_in(const Plugin& plugin);

}  // namespace hindsight
