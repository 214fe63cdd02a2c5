// What the structure has opened in a round. Its variables are put back afterwards, so a file that
// it opens once and keeps would be opened again in every round, until no descriptor was left.
#pragma once

#include <dirent.h>

#include <cstdio>
#include <vector>

namespace hindsight {

/// Call it uncontrolled.
struct OpenFiles {
  std::vector<int> descriptors;  ///< Those of the streams too, but not those of the folders.
  std::vector<FILE*> streams;
  std::vector<DIR*> folders;

  [[nodiscard]] bool any() const {
    return !descriptors.empty() || !streams.empty() || !folders.empty();
  }
  /// What a stream has not yet written is dropped.
  void close_all();
};

}  // namespace hindsight
