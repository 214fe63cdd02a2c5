// Data that one thread hands to another through the kernel: a pipe, a socket, an eventfd or a file.
// There are many ways to write, and no quick way to match the two ends. So a read, or a poll that
// finds something, comes after all that any thread has done so far. That can only hide a race.
#pragma once

#include <sys/uio.h>

#include "harness/controlled/runtime/runtime.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {

/// Call one before the kernel fills a buffer of the structure's, which a checkpoint may be
/// watching.
inline void before_filling(void* bytes, std::size_t size) {
  if (controlled_task != nullptr) runtime.memory.open_to_kernel(range_of(bytes, size));
}

inline void before_filling(const iovec* buffers, long count) {
  for (long i = 0; controlled_task != nullptr && i < count; ++i)
    before_filling(buffers[i].iov_base, buffers[i].iov_len);
}

/// Returns the `result` of a call, which has learnt something if that is at least `least`.
template <class Result>
Result received(Result result, Result least) {
  if (controlled_task != nullptr && result >= least)
    runtime.monitor.acquire_from_all(*controlled_task);
  return result;
}

}  // namespace hindsight
