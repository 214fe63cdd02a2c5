// The results of a campaign's shards, from any number of folders.
#pragma once

#include <vector>

#include "harness/supervisor/campaigns/results_folder.hpp"
#include "harness/supervisor/campaigns/summary.hpp"

namespace hindsight {

/// The plan that was started last. Throws InputError if a folder has none, or one with jobs that a
/// report of the latest would leave out.
CampaignPlan latest_plan(const std::vector<ResultsFolder>& folders);

/// Of two results for one job, a failure counts first, then one that is finished, then the worse.
CampaignSummary merge_results(const CampaignPlan& plan, const std::vector<ResultsFolder>& folders,
                              Terminal& terminal);

}  // namespace hindsight
