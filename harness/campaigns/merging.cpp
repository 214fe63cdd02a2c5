#include "harness/campaigns/merging.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <tuple>

namespace hindsight {
namespace {

auto precedence_of(const JobResult& result) {
  return std::tuple(result.verdict == RunVerdict::fail, result.finished, result.verdict);
}

}  // namespace

CampaignPlan latest_plan(const std::vector<ResultsFolder>& folders, Terminal& terminal) {
  const ResultsFolder* source = &folders.front();
  CampaignPlan latest = source->load_plan();
  bool plans_differ = false;
  for (const ResultsFolder& folder : std::span(folders).subspan(1)) {
    CampaignPlan other = folder.load_plan();
    if (other.name != latest.name) {
      throw InputError(fmt::format("{} holds the campaign {}, and {} holds {}; report them apart",
                                   source->path().string(), in_quotes(latest.name),
                                   folder.path().string(), in_quotes(other.name)));
    }
    plans_differ |= other.cells != latest.cells || other.seeds != latest.seeds;
    if (other.started <= latest.started) continue;
    latest = std::move(other);
    source = &folder;
  }
  if (plans_differ) {
    terminal.warn(
        fmt::format("the campaign or the code differed between the folders. Only results that "
                    "match the latest, in {}, count",
                    source->path().string()));
  }
  return latest;
}

Standings merge_results(const CampaignPlan& plan, const std::vector<ResultsFolder>& folders,
                        Terminal& terminal) {
  std::vector<std::pair<std::size_t, const ResultsFolder*>> files;
  std::size_t others = 0;
  for (const ResultsFolder& folder : folders) {
    const ResultsFolder::Listing listing = folder.list(plan);
    for (const std::size_t job : listing.jobs) files.emplace_back(job, &folder);
    others += listing.others;
  }
  std::sort(files.begin(), files.end());

  Standings standings(plan);
  for (auto file = files.begin(); file != files.end();) {
    const std::size_t job = file->first;
    std::optional<JobResult> chosen;
    for (; file != files.end() && file->first == job; ++file) {
      std::optional<JobResult> result = file->second->load(plan, job, terminal);
      if (result && (!chosen || precedence_of(*result) > precedence_of(*chosen)))
        chosen = std::move(result);
    }
    if (chosen) standings.record(job, std::move(*chosen));
  }
  if (others > 0 && standings.total().missing() > 0) {
    terminal.warn(
        fmt::format("ignoring {} of other code or other options", counted(others, "result")));
  }
  return standings;
}

}  // namespace hindsight
