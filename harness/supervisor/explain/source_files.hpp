// Reads the source files that a plug-in's debug information names. It is never given names from a
// failure file, which may come from anyone and could name any file on this machine.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "harness/supervisor/findings/explanation.hpp"

namespace hindsight {

class SourceFiles {
 public:
  explicit SourceFiles(bool of_built_in) : of_built_in_(of_built_in) {}

  /// Empty if the file or the line is not there.
  std::string line(const Frame& frame);

  /// Adds the frame's line and its neighbours.
  void excerpt(const Frame& frame, SourceLines& excerpts);

  /// Empty if the file is not there.
  const std::vector<std::string>& lines(const std::string& file);

 private:
  bool of_built_in_;
  std::map<std::string, std::vector<std::string>> files_;
};

}  // namespace hindsight
