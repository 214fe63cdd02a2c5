#include "harness/controlled/process/leftovers.hpp"

#include <stdio_ext.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace hindsight {
namespace {

void discard(FILE* stream) {
  stream->_fileno = -1;  // its descriptor may be from before the round, and must then stay open
  __fsetlocking(stream, FSETLOCKING_BYCALLER);  // a thread that was dropped may hold its lock
  std::fclose(stream);
}

}  // namespace

void Leftovers::keep_streams(std::vector<FILE*> kept) {
  for (FILE* stream : std::exchange(kept_streams, std::move(kept))) {
    if (std::ranges::count(streams, stream) == 0) discard(stream);
  }
}

void Leftovers::clear_away() {
  for (FILE* stream : std::exchange(streams, {}))
    std::ranges::count(kept_streams, stream) > 0 ? __fpurge(stream) : discard(stream);
  for (DIR* folder : std::exchange(folders, {})) closedir(folder);
  for (const int descriptor : std::exchange(descriptors, {})) close(descriptor);
  for (const Mapping& mapping : std::exchange(mappings, {}))
    munmap(mapping.pages.data(), mapping.pages.size);
  for (const auto& [number, action] : std::exchange(replaced_actions, {}))
    sigaction(number, &action, nullptr);
}

}  // namespace hindsight
