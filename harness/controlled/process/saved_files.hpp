// An instance's files at a checkpoint: its folder, and what it has open or mapped there.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/controlled/process/saved_folder.hpp"

namespace hindsight {

/// A round may close, rename or delete any of them, so each is opened or mapped anew by its path,
/// with the number or the address that it had. Locks on files are not taken again. Only another
/// process, or a second opening of the store, could tell.
///
/// Call it uncontrolled.
class SavedFiles {
 public:
  /// `folder` is null if the instance has none. False if something that the round has left could
  /// not be put back, such as a pipe or a file elsewhere.
  bool save(const char* folder, Leftovers& leftovers);
  /// Call it after `leftovers.clear_away()`. False if the system refused, and then the files are in
  /// no known state.
  bool restore(Leftovers& leftovers);

  [[nodiscard]] bool has_folder() const { return has_folder_; }
  /// Since the last call, as many bytes as would take as long to copy.
  std::size_t take_cost() { return std::exchange(cost_, 0) + folder_.take_cost(); }

 private:
  struct Opening {
    int descriptor = 0;
    std::string path;
    int flags = 0;
    off_t offset = 0;
  };

  bool save_opening(int descriptor);
  bool save_mapping(const Mapping& mapping);
  bool reopen(const Opening& opening, Leftovers& leftovers);
  bool remap(Mapping mapping, const std::string& path, Leftovers& leftovers);

  bool has_folder_ = false;
  SavedFolder folder_;
  std::vector<Opening> openings_;
  std::vector<std::pair<Mapping, std::string>> mappings_;
  std::size_t cost_ = 0;
};

/// Both are 0 if the descriptor is not open.
FileId file_of(int descriptor);

}  // namespace hindsight
