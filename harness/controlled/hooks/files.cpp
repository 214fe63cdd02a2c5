// Opening and closing, so that the runtime knows what a round leaves open.
#include <fcntl.h>
#include <stdio_ext.h>

#include <cstdio>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

int opened(int descriptor) {
  if (descriptor < 0 || controlled_task == nullptr) return descriptor;
  const bool lasts = !is_in_round();
  const Uncontrolled harness;
  ++runtime.leftovers.openings;
  std::erase(runtime.leftovers.lasting_descriptors, descriptor);  // it may have been closed unseen
  return (lasts ? runtime.leftovers.lasting_descriptors : runtime.leftovers.descriptors)
      .emplace_back(descriptor);
}

FILE* opened_on_descriptor(FILE* stream) {
  if (stream == nullptr || !is_in_round()) return stream;
  const Uncontrolled harness;
  return runtime.leftovers.streams.emplace_back(stream);
}

FILE* opened(FILE* stream) {
  if (stream != nullptr) opened(fileno(stream));
  return opened_on_descriptor(stream);
}

DIR* opened(DIR* folder) {
  if (folder == nullptr || !is_in_round()) return folder;
  const Uncontrolled harness;
  std::erase(runtime.leftovers.descriptors, dirfd(folder));
  return runtime.leftovers.folders.emplace_back(folder);
}

int opened_pair(int result, const int* pair) {
  if (result != 0) return result;
  opened(pair[0]);
  opened(pair[1]);
  return 0;
}

/// False if the descriptor has to stay open for later rounds.
bool may_close(int descriptor) {
  if (controlled_task == nullptr) return true;
  Leftovers& leftovers = runtime.leftovers;
  if (!is_in_round()) std::erase(leftovers.lasting_descriptors, descriptor);
  std::erase(leftovers.descriptors, descriptor);
  return std::ranges::count(leftovers.lasting_descriptors, descriptor) == 0;
}

int duplicated(int command, int result) {
  return command == F_DUPFD || command == F_DUPFD_CLOEXEC ? opened(result) : result;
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

HINDSIGHT_HOOK(int, fcntl, int descriptor, int command, long argument) {
  return duplicated(command, HINDSIGHT_REAL(fcntl)(descriptor, command, argument));
}

HINDSIGHT_HOOK(int, fcntl64, int descriptor, int command, long argument) {
  return duplicated(command, HINDSIGHT_REAL(fcntl64)(descriptor, command, argument));
}

HINDSIGHT_HOOK(int, close, int descriptor) {
  return may_close(descriptor) ? HINDSIGHT_REAL(close)(descriptor) : 0;
}

HINDSIGHT_HOOK(int, fclose, FILE* stream) {
  if (!may_close(stream->_fileno)) return std::fflush(stream);
  if (controlled_task == nullptr) return HINDSIGHT_REAL(fclose)(stream);
  std::erase(runtime.leftovers.streams, stream);
  if (std::ranges::count(runtime.leftovers.kept_streams, stream) == 0)
    return HINDSIGHT_REAL(fclose)(stream);
  const int flushed = std::fflush(stream);
  __fpurge(stream);
  return HINDSIGHT_REAL(close)(stream->_fileno) == 0 ? flushed : EOF;
}

HINDSIGHT_HOOK(int, closedir, DIR* folder) {
  if (controlled_task != nullptr) std::erase(runtime.leftovers.folders, folder);
  return HINDSIGHT_REAL(closedir)(folder);
}

}  // namespace hindsight
