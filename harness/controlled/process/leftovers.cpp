#include "harness/controlled/process/leftovers.hpp"

#include <stdio_ext.h>
#include <sys/mman.h>
#include <unistd.h>

#include <utility>

namespace hindsight {

void Leftovers::clear_away() {
  for (FILE* stream : std::exchange(streams, {})) {
    stream->_fileno = -1;  // its descriptor may be from before the round, and must then stay open
    __fsetlocking(stream, FSETLOCKING_BYCALLER);  // a thread that was dropped may hold its lock
    std::fclose(stream);
  }
  for (DIR* folder : std::exchange(folders, {})) closedir(folder);
  for (const int descriptor : std::exchange(descriptors, {})) close(descriptor);
  for (const Range& pages : std::exchange(mappings, {})) munmap(pages.data(), pages.size);
  for (const auto& [number, action] : std::exchange(replaced_actions, {}))
    sigaction(number, &action, nullptr);
}

}  // namespace hindsight
