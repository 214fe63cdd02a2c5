// What a round leaves behind in the kernel and the C library. The structure's variables are put
// back afterwards, so a file that it opens once and keeps would be opened again in every round,
// until no descriptor was left.
#pragma once

#include <dirent.h>

#include <csignal>
#include <cstdio>
#include <map>
#include <vector>

#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// Call it uncontrolled.
struct Leftovers {
  std::vector<int> descriptors;  ///< Those of the streams too, but not those of the folders.
  std::vector<FILE*> streams;
  std::vector<DIR*> folders;
  std::vector<Range> mappings;  ///< Shared or of files, at addresses that the kernel chose.
  std::map<int, struct sigaction> replaced_actions;  ///< By signal, as they were before the round.

  /// Opened while the plug-in loaded. Every round starts with them, so no round may close them.
  std::vector<int> lasting_descriptors;

  [[nodiscard]] bool any() const {
    return !descriptors.empty() || !streams.empty() || !folders.empty() || !mappings.empty() ||
           !replaced_actions.empty();
  }
  /// What a stream has not yet written is dropped.
  void clear_away();
};

}  // namespace hindsight
