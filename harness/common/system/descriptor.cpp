#include "harness/common/system/descriptor.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace hindsight {

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::pair<Descriptor, Descriptor> make_channel() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw_system_error("cannot make a socket pair");
  }
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

std::pair<Descriptor, Descriptor> make_pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw_system_error("cannot make a pipe");
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

Descriptor make_memory_file(const char* label) {
  Descriptor file(memfd_create(label, MFD_CLOEXEC));
  if (!file) throw_system_error("cannot make a file in memory");
  return file;
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

bool read_some(int descriptor, std::string& bytes) {
  std::array<char, 65536> block;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  ssize_t count = 0;
  do {
    count = read(descriptor, block.data(), block.size());
  } while (count < 0 && errno == EINTR);
  if (count > 0) bytes.append(block.data(), static_cast<std::size_t>(count));
  return count > 0;
}

std::string contents_of(const Descriptor& file) {
  std::string bytes;
  lseek(file.get(), 0, SEEK_SET);
  while (read_some(file.get(), bytes)) {
  }
  return bytes;
}

void throw_system_error(const std::string& attempt) {
  throw std::system_error(errno, std::generic_category(), attempt);
}

}  // namespace hindsight
