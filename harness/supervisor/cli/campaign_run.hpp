// One start of a campaign: it takes up the results so far, and runs the rest of its shard.
#pragma once

#include <filesystem>

#include "harness/supervisor/campaigns/campaign.hpp"
#include "harness/supervisor/cli/command.hpp"

namespace hindsight {

struct CampaignRunOptions {
  Shard shard;
  std::uint32_t cores = 1;
  std::filesystem::path out;
  bool json = false;
  std::filesystem::path tracefile;   ///< For the coverage of the jobs, or empty.
  std::filesystem::path junit_file;  ///< Likewise, for their results.
};

/// Returns the worst verdict of the shard's jobs, whenever they ran.
RunVerdict run_campaign(const Campaign& campaign, const CampaignRunOptions& options,
                        const Invocation& invocation);

/// Says what `run_campaign` would do, and writes nothing.
RunVerdict list_campaign(const Campaign& campaign, const CampaignRunOptions& options,
                         const Invocation& invocation);

}  // namespace hindsight
