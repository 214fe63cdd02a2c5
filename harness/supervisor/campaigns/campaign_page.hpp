// A campaign's results as one HTML file, with no script. docs/campaigns.md describes it.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "harness/supervisor/campaigns/summary.hpp"

namespace hindsight {

/// By job, the path of its failure's page, relative to the campaign's.
using FailurePages = std::map<std::size_t, std::string>;

/// `program` is how the user starts hindsight.
std::string campaign_html(const CampaignSummary& summary, const FailurePages& pages,
                          std::string_view program);

}  // namespace hindsight
