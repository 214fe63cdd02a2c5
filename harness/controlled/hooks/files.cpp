// Opening and closing, so that the runtime knows what a round leaves open.
#include <cstdio>

#include "harness/controlled/hooks/interpose.hpp"
#include "harness/controlled/hooks/transfers.hpp"

namespace hindsight {
namespace {

bool is_in_round() {
  return controlled_task != nullptr && !runtime.heap.is_persistent();
}

int opened(int descriptor) {
  if (descriptor < 0 || !is_in_round()) return descriptor;
  const Uncontrolled harness;
  return runtime.files.descriptors.emplace_back(descriptor);
}

FILE* opened_on_descriptor(FILE* stream) {
  if (stream == nullptr || !is_in_round()) return stream;
  const Uncontrolled harness;
  return runtime.files.streams.emplace_back(stream);
}

FILE* opened(FILE* stream) {
  if (stream != nullptr) opened(fileno(stream));
  return opened_on_descriptor(stream);
}

DIR* opened(DIR* folder) {
  if (folder == nullptr || !is_in_round()) return folder;
  const Uncontrolled harness;
  std::erase(runtime.files.descriptors, dirfd(folder));
  return runtime.files.folders.emplace_back(folder);
}

int opened_pair(int result, const int* pair) {
  if (result != 0) return result;
  opened(pair[0]);
  opened(pair[1]);
  return 0;
}

void closing(int descriptor) {
  order_through_kernel(descriptor, Edge::release);  // a reader may be waiting for the end
  std::erase(runtime.files.descriptors, descriptor);
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

// Each takes at most four words, which are passed in registers, so one signature serves.
#define HINDSIGHT_OPENING(Result, name)                          \
  HINDSIGHT_HOOK(Result, name, long a, long b, long c, long d) { \
    return opened(HINDSIGHT_REAL(name)(a, b, c, d));             \
  }
#define HINDSIGHT_OPENING_ANY_SIZE(Result, name) \
  HINDSIGHT_OPENING(Result, name) HINDSIGHT_OPENING(Result, name##64)

HINDSIGHT_OPENING_ANY_SIZE(int, open)
HINDSIGHT_OPENING_ANY_SIZE(int, openat)
HINDSIGHT_OPENING_ANY_SIZE(int, creat)
HINDSIGHT_OPENING_ANY_SIZE(int, mkstemp)
HINDSIGHT_OPENING_ANY_SIZE(int, mkostemp)
HINDSIGHT_OPENING_ANY_SIZE(FILE*, fopen)
HINDSIGHT_OPENING_ANY_SIZE(FILE*, tmpfile)
HINDSIGHT_OPENING(int, __open_2)
HINDSIGHT_OPENING(int, __open64_2)
HINDSIGHT_OPENING(int, dup)
HINDSIGHT_OPENING(int, memfd_create)
HINDSIGHT_OPENING(int, shm_open)
HINDSIGHT_OPENING(int, socket)
HINDSIGHT_OPENING(int, accept)
HINDSIGHT_OPENING(int, accept4)
HINDSIGHT_OPENING(int, eventfd)
HINDSIGHT_OPENING(int, epoll_create)
HINDSIGHT_OPENING(int, epoll_create1)
HINDSIGHT_OPENING(int, timerfd_create)
HINDSIGHT_OPENING(int, inotify_init)
HINDSIGHT_OPENING(int, inotify_init1)
HINDSIGHT_OPENING(DIR*, opendir)
HINDSIGHT_OPENING(DIR*, fdopendir)

// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

HINDSIGHT_HOOK(FILE*, fdopen, int descriptor, const char* mode) {
  return opened_on_descriptor(HINDSIGHT_REAL(fdopen)(descriptor, mode));
}

HINDSIGHT_HOOK(int, pipe, int* pair) {
  return opened_pair(HINDSIGHT_REAL(pipe)(pair), pair);
}

HINDSIGHT_HOOK(int, pipe2, int* pair, int flags) {
  return opened_pair(HINDSIGHT_REAL(pipe2)(pair, flags), pair);
}

HINDSIGHT_HOOK(int, socketpair, int domain, int type, int protocol, int* pair) {
  return opened_pair(HINDSIGHT_REAL(socketpair)(domain, type, protocol, pair), pair);
}

HINDSIGHT_HOOK(int, close, int descriptor) {
  if (controlled_task != nullptr) closing(descriptor);
  return HINDSIGHT_REAL(close)(descriptor);
}

HINDSIGHT_HOOK(int, fclose, FILE* stream) {
  if (controlled_task != nullptr) {
    closing(stream->_fileno);
    std::erase(runtime.files.streams, stream);
  }
  return HINDSIGHT_REAL(fclose)(stream);
}

HINDSIGHT_HOOK(int, closedir, DIR* folder) {
  if (controlled_task != nullptr) std::erase(runtime.files.folders, folder);
  return HINDSIGHT_REAL(closedir)(folder);
}

}  // namespace hindsight
