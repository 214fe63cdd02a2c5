// Preloaded, it makes the disk full for a folder: a file in one whose path contains $FULL_FOLDER is
// cut short and then refused, once this process has stored $FULL_AFTER such files.
#include <dlfcn.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

extern "C" int fsync(int fd) {
  static long stored = 0;
  const char* folder = std::getenv("FULL_FOLDER");
  const char* after = std::getenv("FULL_AFTER");
  std::error_code ignored;
  const std::string path =
      std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(fd), ignored);
  if (folder != nullptr && after != nullptr && path.find(folder) != std::string::npos &&
      stored++ >= std::strtol(after, nullptr, 10) && ftruncate(fd, 10) == 0) {
    errno = ENOSPC;
    return -1;
  }
  return reinterpret_cast<int (*)(int)>(dlsym(RTLD_NEXT, "fsync"))(fd);
}
