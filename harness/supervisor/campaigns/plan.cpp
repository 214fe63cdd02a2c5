#include "harness/supervisor/campaigns/plan.hpp"

#include <algorithm>
#include <set>
#include <string_view>

namespace hindsight {

bool CampaignPlan::has_all_jobs_of(const CampaignPlan& other) const {
  const std::set own_seeds(seeds.begin(), seeds.end());
  std::set<std::pair<std::string_view, std::string_view>> own_cells;
  for (const MatrixCell& own : cells) own_cells.emplace(own.structure, own.column);
  const auto has_seed = [&](std::uint64_t theirs) { return own_seeds.contains(theirs); };
  const auto has_cell = [&](const MatrixCell& theirs) {
    return own_cells.contains({theirs.structure, theirs.column});
  };
  return std::ranges::all_of(other.seeds, has_seed) && std::ranges::all_of(other.cells, has_cell);
}

}  // namespace hindsight
