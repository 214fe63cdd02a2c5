#include "harness/controlled/process/open_files.hpp"

#include <unistd.h>

namespace hindsight {

void OpenFiles::close_all() {
  for (FILE* stream : streams) {
    stream->_fileno = -1;  // its descriptor may be from before the round, and must then stay open
    std::fclose(stream);
  }
  for (DIR* folder : folders) closedir(folder);
  for (const int descriptor : descriptors) close(descriptor);
  descriptors.clear();
  streams.clear();
  folders.clear();
}

}  // namespace hindsight
