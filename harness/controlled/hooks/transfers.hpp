// Data that one thread hands to another through the kernel: a pipe, a socket, an eventfd or a file.
// There are many ways to write, and no quick way to match the two ends. So a read, or a poll that
// finds something, comes after all that any thread has done so far. That can only hide a race.
#pragma once

#include "harness/controlled/runtime/runtime.hpp"

namespace hindsight {

/// Returns the `result` of a call, which has learnt something if that is at least `least`.
template <class Result>
Result received(Result result, Result least) {
  if (controlled_task != nullptr && result >= least)
    runtime.monitor.acquire_from_all(*controlled_task);
  return result;
}

}  // namespace hindsight
