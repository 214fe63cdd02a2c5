// What a round leaves behind in the kernel and the C library. The structure's variables are put
// back afterwards, so a file that it opens once and keeps would be opened again in every round,
// until no descriptor was left.
#pragma once

#include <dirent.h>

#include <csignal>
#include <cstdio>
#include <map>
#include <vector>

#include <cstdint>
#include <utility>
#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// A device and an inode. Both are 0 for what is not known to be a plain view of one file.
using FileId = std::pair<dev_t, ino_t>;

/// Shared or of a file, at an address that the kernel chose.
struct Mapping {
  Range pages;
  int protection = 0;
  int flags = 0;
  off_t offset = 0;
  FileId file{};
};

/// Call it uncontrolled.
struct Leftovers {
  std::vector<int> descriptors;  ///< Those of the streams too, but not those of the folders.
  std::vector<FILE*> streams;
  std::vector<DIR*> folders;
  std::vector<Mapping> mappings;
  std::map<int, struct sigaction> replaced_actions;  ///< By signal, as they were before the round.

  /// Opened while the plug-in loaded. Every round starts with them, so no round may close them.
  std::vector<int> lasting_descriptors;
  /// A checkpoint needs these again, so closing one closes only its descriptor.
  std::vector<FILE*> kept_streams;
  std::uint64_t openings = 0;  ///< In all rounds so far.

  /// Makes `kept` the kept streams, and frees those that were only kept.
  void keep_streams(std::vector<FILE*> kept);
  /// What a stream has not yet written is dropped.
  void clear_away();
};

}  // namespace hindsight
