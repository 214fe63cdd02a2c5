// Reads a campaign file. What it has in common with `run` is read by run's own code.
#pragma once

#include <filesystem>
#include <string>

#include "harness/supervisor/campaigns/matrix.hpp"

namespace hindsight {

struct CampaignFile {
  Matrix matrix;
  // Defaults for the command line's options.
  std::filesystem::path out;
  bool json = false;
  std::filesystem::path tracefile;   ///< For the coverage of the jobs, or empty.
  std::filesystem::path junit_file;  ///< Likewise, for their results.
};

/// `name` is a file, - for standard input, or else a ready campaign. Builds and loads nothing.
/// Throws InputError, as "FILE:LINE: cause".
CampaignFile read_campaign_file(const std::string& name);

}  // namespace hindsight
