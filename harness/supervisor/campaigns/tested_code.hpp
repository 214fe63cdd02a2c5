// All the code that decides a job's result.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/supervisor/plugins/plugin.hpp"

namespace hindsight {

/// A plug-in, the shared libraries that it brings, and Hindsight itself. The C and C++ libraries
/// are left out, so that results from machines that differ only in those can be merged.
class TestedCode {
 public:
  explicit TestedCode(const Plugin& plugin);

  /// Differs when any of it does.
  [[nodiscard]] const std::string& key() const { return key_; }

  /// Whether a file that jobs load has been written since this was made. Cheap.
  [[nodiscard]] bool was_rebuilt() const { return stamp() != first_stamp_; }

 private:
  [[nodiscard]] std::string stamp() const;

  std::vector<std::filesystem::path> files_;
  std::string first_stamp_;
  std::string key_;
};

}  // namespace hindsight
