// The folder in which a campaign keeps its plan, a file for each job's result, and the failures.
// Each file is written atomically and on its own, so any number of shards may share the folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "harness/supervisor/campaigns/job_result.hpp"
#include "harness/supervisor/campaigns/plan.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// Whatever cannot be read or written throws InputError, unless it says otherwise.
class ResultsFolder {
 public:
  explicit ResultsFolder(std::filesystem::path path) : path_(std::move(path)) {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path plan_file() const { return path_ / "campaign-plan.json"; }
  [[nodiscard]] std::filesystem::path failures() const { return path_ / "failures"; }

  /// Replaces the last one. Its results stay, and count again if they come to match a plan.
  void save_plan(const CampaignPlan& plan) const;
  [[nodiscard]] bool lacks_plan() const;
  [[nodiscard]] CampaignPlan load_plan() const;

  struct Listing {
    std::vector<std::size_t> jobs;  ///< Those of the plan that have a file, in order.
    std::size_t others = 0;         ///< Results of other code or other options.
  };
  [[nodiscard]] Listing list(const CampaignPlan& plan) const;

  /// Keeps a failure that another process has stored for the same job.
  void save(const CampaignPlan& plan, std::size_t job, const JobResult& result) const;
  /// Warns of a damaged file, and returns nothing for it. Throws only NewerFormat.
  [[nodiscard]] std::optional<JobResult> load(const CampaignPlan& plan, std::size_t job,
                                              Terminal& terminal) const;

 private:
  [[nodiscard]] std::filesystem::path file_of(const CampaignPlan& plan, std::size_t job) const;
  [[nodiscard]] JobResult read(const std::filesystem::path& file) const;

  std::filesystem::path path_;
};

/// A file name for the job, without an ending, that no other job or build has.
std::string job_file_stem(const CampaignPlan& plan, std::size_t job);

}  // namespace hindsight
