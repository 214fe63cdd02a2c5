#include "harness/supervisor/campaigns/merging.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace hindsight {
namespace {

auto precedence_of(const JobResult& result) {
  return std::tuple(result.verdict == RunVerdict::fail, result.finished, result.verdict);
}

}  // namespace

CampaignPlan latest_plan(const std::vector<ResultsFolder>& folders) {
  std::vector<CampaignPlan> plans;
  plans.reserve(folders.size());
  for (const ResultsFolder& folder : folders) plans.push_back(folder.load_plan());
  const auto latest = std::ranges::max_element(plans, {}, &CampaignPlan::started);
  const std::string source = folders[static_cast<std::size_t>(latest - plans.begin())].path();
  bool plans_differ = false;
  for (std::size_t i = 0; i < plans.size(); ++i) {
    const CampaignPlan& other = plans[i];
    const std::string folder = folders[i].path();
    if (other.name != latest->name) {
      throw InputError(fmt::format("{} holds the campaign {}, and {} holds {}; report them apart",
                                   source, in_quotes(latest->name), folder, in_quotes(other.name)));
    }
    if (other.cells == latest->cells && other.seeds == latest->seeds) continue;
    plans_differ = true;
    if (latest->has_all_jobs_of(other)) continue;
    throw InputError(fmt::format(
        "{} holds jobs that the later campaign in {} lacks; report them apart", folder, source));
  }
  if (plans_differ) {
    latest->remarks.push_back(
        fmt::format("the campaign or the code differed between the folders. Only results that "
                    "match the latest, in {}, count",
                    printable(source)));
  }
  return std::move(*latest);
}

CampaignSummary merge_results(const CampaignPlan& plan, const std::vector<ResultsFolder>& folders,
                              Terminal& terminal) {
  std::vector<std::pair<std::size_t, const ResultsFolder*>> files;
  std::size_t others = 0;
  for (const ResultsFolder& folder : folders) {
    const ResultsFolder::Listing listing = folder.list(plan);
    for (const std::size_t job : listing.jobs) files.emplace_back(job, &folder);
    others += listing.others;
  }
  std::sort(files.begin(), files.end());

  CampaignSummary summary(plan);
  for (auto file = files.begin(); file != files.end();) {
    const std::size_t job = file->first;
    std::optional<JobResult> chosen;
    for (; file != files.end() && file->first == job; ++file) {
      std::optional<JobResult> result = file->second->load(plan, job, terminal);
      if (result && (!chosen || precedence_of(*result) > precedence_of(*chosen)))
        chosen = std::move(result);
    }
    if (chosen) summary.record(job, std::move(*chosen));
  }
  if (others > 0 && summary.total().missing() > 0) {
    terminal.warn(
        fmt::format("ignoring {} of other code or other options", counted(others, "result")));
  }
  return summary;
}

}  // namespace hindsight
