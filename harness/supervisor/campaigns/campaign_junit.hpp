// A campaign's results as JUnit XML, for a CI server.
#pragma once

#include <string>
#include <string_view>

#include "harness/supervisor/campaigns/summary.hpp"

namespace hindsight {

/// A test case for each job, with its notes as output. One that is missing is an error. `program`
/// is how the user starts hindsight.
std::string junit_xml(const CampaignSummary& summary, std::string_view program);

}  // namespace hindsight
