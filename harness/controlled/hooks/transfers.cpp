#include "harness/controlled/hooks/transfers.hpp"

#include <cstdio>

#include "harness/controlled/hooks/identity.hpp"
#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

HINDSIGHT_HOOK(ssize_t, read, int descriptor, void* bytes, std::size_t size) {
  if (controlled_task != nullptr && is_random_device(descriptor))
    return fill_with_entropy(bytes, size);
  before_filling(bytes, size);
  return received<ssize_t>(HINDSIGHT_REAL(read)(descriptor, bytes, size), 0);
}

HINDSIGHT_HOOK(std::size_t, fread, void* items, std::size_t size, std::size_t count, FILE* stream) {
  if (controlled_task != nullptr && is_random_device(stream->_fileno)) {
    fill_with_entropy(items, size * count);
    return count;
  }
  before_filling(items, size * count);
  return received<std::size_t>(HINDSIGHT_REAL(fread)(items, size, count, stream), 1);
}

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

// Each takes at most six words, which are passed in registers, so one signature serves.
#define HINDSIGHT_RECEIVING(Result, name, least)                                 \
  HINDSIGHT_HOOK(Result, name, long a, long b, long c, long d, long e, long f) { \
    return received<Result>(HINDSIGHT_REAL(name)(a, b, c, d, e, f), least);      \
  }

// The same for a call that says, after its descriptor, where it puts what it reads.
#define HINDSIGHT_FILLING(name, Buffer, Size)                                               \
  HINDSIGHT_HOOK(ssize_t, name, long a, Buffer buffer, Size size, long d, long e, long f) { \
    before_filling(buffer, size);                                                           \
    return received<ssize_t>(HINDSIGHT_REAL(name)(a, buffer, size, d, e, f), 0);            \
  }

HINDSIGHT_FILLING(pread, void*, std::size_t)
HINDSIGHT_FILLING(pread64, void*, std::size_t)
HINDSIGHT_FILLING(recv, void*, std::size_t)
HINDSIGHT_FILLING(recvfrom, void*, std::size_t)
HINDSIGHT_FILLING(__read_chk, void*, std::size_t)
HINDSIGHT_FILLING(__pread_chk, void*, std::size_t)
HINDSIGHT_FILLING(__pread64_chk, void*, std::size_t)
HINDSIGHT_FILLING(readv, const iovec*, int)
HINDSIGHT_FILLING(preadv, const iovec*, int)
HINDSIGHT_FILLING(preadv64, const iovec*, int)
HINDSIGHT_FILLING(preadv2, const iovec*, int)
HINDSIGHT_FILLING(preadv64v2, const iovec*, int)
HINDSIGHT_RECEIVING(ssize_t, recvmsg, 0)
HINDSIGHT_RECEIVING(int, recvmmsg, 0)
HINDSIGHT_RECEIVING(ssize_t, mq_receive, 0)
HINDSIGHT_RECEIVING(ssize_t, mq_timedreceive, 0)
HINDSIGHT_RECEIVING(int, eventfd_read, 0)
HINDSIGHT_RECEIVING(int, epoll_wait, 1)
HINDSIGHT_RECEIVING(int, epoll_pwait, 1)
HINDSIGHT_RECEIVING(std::uintptr_t, fgets, 1)

// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
