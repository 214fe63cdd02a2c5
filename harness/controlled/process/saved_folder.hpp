// The contents of an instance's folder at a checkpoint, and putting them back.
#pragma once

#include <sys/stat.h>

#include <map>
#include <string>

#include "harness/controlled/process/leftovers.hpp"

namespace hindsight {

/// It sees a change by a file's time, which it sets back a little so that the next write moves it.
/// That needs no hook, and so also sees what the C library writes.
///
/// Call it uncontrolled. Each member returns false if the system or the contents do not allow it.
class SavedFolder {
 public:
  /// It must have only files and folders, each with one name.
  bool save(const std::string& folder);
  bool restore();

  /// Null if it was not in the folder.
  [[nodiscard]] const std::string* path_of(FileId file) const;
  /// For a file that can change with no sign, as through a shared mapping.
  void always_restore(const std::string& path) { entries_.at(path).is_always_restored = true; }

  /// Since the last call, as many bytes as would take as long to copy.
  std::size_t take_cost() { return std::exchange(cost_, 0); }

 private:
  struct Saved {
    mode_t mode = 0;
    FileId file;
    timespec time{};
    std::string bytes;
    bool is_always_restored = false;
  };

  bool add(const std::string& path);
  bool put_back(const std::string& path, const Saved& saved);
  bool remove_new_entries(const std::string& folder);
  bool mark(const std::string& path, Saved& saved);

  std::map<std::string, Saved> entries_;  // by path, so a folder comes before what is in it
  std::size_t bytes_ = 0;
  std::size_t cost_ = 0;
};

/// About what a call on a file costs, in bytes copied.
inline constexpr std::size_t cost_of_file_call = 32 * kibibyte;

}  // namespace hindsight
