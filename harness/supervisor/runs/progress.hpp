// The progress lines of a run and of a campaign.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "harness/supervisor/stages/options.hpp"

namespace hindsight {

struct Progress {
  std::string_view structure;
  std::string scheduler;
  std::uint64_t rounds = 0;
  std::uint64_t operations = 0;
  Duration elapsed{};
  Budget budget;
};

/// "link/btree  native  12,345 rounds  1.2M ops/s  3 s left"
std::string progress_line(const Progress& progress);

struct CampaignProgress {
  std::uint64_t jobs = 0;
  std::uint64_t done = 0;
  std::uint64_t failed = 0;
  std::optional<double> seconds_left;
};

/// "[#####---------------]  27 of 108 jobs  2 failed  13 min 30 s left"
std::string progress_line(const CampaignProgress& progress);

}  // namespace hindsight
