#include "harness/controlled/hooks/transfers.hpp"

#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>

#include "harness/controlled/hooks/identity.hpp"
#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

/// Names for the kinds of file. The two ends of a socket have nothing in common that is quick to
/// find, so all files of a kind share one. That can only hide a race.
constinit std::array<char, 16> channels{};

template <class Result>
Result received(int descriptor, Result result) {
  if (result >= 0) order_through_kernel(descriptor, Edge::acquire);
  return result;
}

}  // namespace

void order_through_kernel(int descriptor, Edge edge) {
  if (controlled_task == nullptr || !runtime.monitor.tracks_order()) return;
  const int error = errno;
  struct stat status {};
  if (fstat(descriptor, &status) == 0)
    order_by(&channels.at((status.st_mode & S_IFMT) >> 12U), edge);
  errno = error;
}

HINDSIGHT_HOOK(ssize_t, read, int descriptor, void* bytes, std::size_t size) {
  if (controlled_task != nullptr && is_random_device(descriptor))
    return fill_with_entropy(bytes, size);
  return received(descriptor, HINDSIGHT_REAL(read)(descriptor, bytes, size));
}

HINDSIGHT_HOOK(std::size_t, fread, void* items, std::size_t size, std::size_t count, FILE* stream) {
  if (controlled_task == nullptr) return HINDSIGHT_REAL(fread)(items, size, count, stream);
  if (is_random_device(stream->_fileno)) {
    fill_with_entropy(items, size * count);
    return count;
  }
  const std::size_t done = HINDSIGHT_REAL(fread)(items, size, count, stream);
  if (done > 0) order_through_kernel(stream->_fileno, Edge::acquire);
  return done;
}

HINDSIGHT_HOOK(std::size_t, fwrite, const void* items, std::size_t size, std::size_t count,
               FILE* stream) {
  order_through_kernel(stream->_fileno, Edge::release);
  return HINDSIGHT_REAL(fwrite)(items, size, count, stream);
}

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

// Each takes at most six words, which are passed in registers, so one signature serves.
#define HINDSIGHT_RECEIVING(Result, name)                                                \
  HINDSIGHT_HOOK(Result, name, int descriptor, long a, long b, long c, long d, long e) { \
    return received(descriptor, HINDSIGHT_REAL(name)(descriptor, a, b, c, d, e));        \
  }
#define HINDSIGHT_SENDING(Result, name)                                                  \
  HINDSIGHT_HOOK(Result, name, int descriptor, long a, long b, long c, long d, long e) { \
    order_through_kernel(descriptor, Edge::release);                                     \
    return HINDSIGHT_REAL(name)(descriptor, a, b, c, d, e);                              \
  }

HINDSIGHT_RECEIVING(ssize_t, readv)
HINDSIGHT_RECEIVING(ssize_t, pread)
HINDSIGHT_RECEIVING(ssize_t, pread64)
HINDSIGHT_RECEIVING(ssize_t, recv)
HINDSIGHT_RECEIVING(ssize_t, recvfrom)
HINDSIGHT_RECEIVING(ssize_t, recvmsg)
HINDSIGHT_RECEIVING(ssize_t, mq_receive)
HINDSIGHT_RECEIVING(int, eventfd_read)
HINDSIGHT_SENDING(ssize_t, write)
HINDSIGHT_SENDING(ssize_t, writev)
HINDSIGHT_SENDING(ssize_t, pwrite)
HINDSIGHT_SENDING(ssize_t, pwrite64)
HINDSIGHT_SENDING(ssize_t, send)
HINDSIGHT_SENDING(ssize_t, sendto)
HINDSIGHT_SENDING(ssize_t, sendmsg)
HINDSIGHT_SENDING(int, mq_send)
HINDSIGHT_SENDING(int, eventfd_write)

// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
