// Data that one thread hands to another through the kernel: a pipe, a socket, an eventfd or a file.
// What came before a write happens before what follows a read of it.
#pragma once

#include "harness/controlled/runtime/monitor.hpp"

namespace hindsight {

/// Release before writing to the descriptor, and acquire after reading from it.
void order_through_kernel(int descriptor, Edge edge);

}  // namespace hindsight
