// The sum of a campaign's results. Of a job that passed it keeps only a few bytes.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "harness/supervisor/campaigns/job_result.hpp"
#include "harness/supervisor/campaigns/plan.hpp"
#include "harness/supervisor/campaigns/remarks.hpp"

namespace hindsight {

/// The verdicts and totals of some jobs: a cell's, a structure's or all of them.
struct JobSummary {
  std::uint64_t jobs = 0;
  VerdictCounts verdicts;
  RunTotals totals;

  void add(const JobSummary& more);
  [[nodiscard]] std::uint64_t missing() const { return jobs - verdicts.total(); }
  /// The worst. A missing job is undecided.
  [[nodiscard]] RunVerdict verdict() const;
  /// "3 passed, 1 failed, 2 missing"
  [[nodiscard]] std::string text() const;
};

/// Jobs of one structure that did not pass, for what looks like one reason.
struct ProblemGroup {
  std::string structure;
  RunVerdict verdict{};
  std::string cause;  ///< Not yet printable.
  std::vector<std::size_t> jobs;
};

class CampaignSummary {
 public:
  /// Only the shard's jobs count. `plan` must outlive this.
  explicit CampaignSummary(const CampaignPlan& plan, Shard shard = {});

  CampaignSummary(CampaignSummary&&) = default;

  /// At most once for a job.
  void record(std::size_t job, JobResult result);

  [[nodiscard]] const CampaignPlan& plan() const { return plan_; }
  [[nodiscard]] Shard shard() const { return shard_; }
  [[nodiscard]] const JobSummary& total() const { return total_; }
  [[nodiscard]] const std::vector<JobSummary>& cells() const { return cells_; }
  /// In the plan's order.
  [[nodiscard]] std::vector<std::pair<std::string, JobSummary>> structures() const;

  /// Nothing if the job has no result.
  [[nodiscard]] std::optional<float> seconds(std::size_t job) const { return seconds_[job]; }
  [[nodiscard]] std::vector<std::size_t> missing() const;
  /// The results that are not passes, by job.
  [[nodiscard]] const std::map<std::size_t, JobResult>& problems() const { return problems_; }
  /// The worst first.
  [[nodiscard]] std::vector<ProblemGroup> problem_groups() const;
  /// Those of the job's run. Not yet printable.
  [[nodiscard]] const std::vector<std::string>& notes(std::size_t job) const;
  /// What the job covered, in words. Printable.
  [[nodiscard]] const std::vector<std::string>& coverage_of_job(std::size_t job) const;
  /// What the jobs of each structure covered between them.
  [[nodiscard]] const std::map<std::string, Coverage>& coverage() const { return coverage_; }
  [[nodiscard]] Coverage total_coverage() const;
  /// The plan's remarks, the notes that qualify a pass, and the counters that stayed at 0 in all of
  /// a structure's jobs. Printable.
  [[nodiscard]] std::vector<std::string> remarks() const;

 private:
  const CampaignPlan& plan_;
  Shard shard_;
  JobSummary total_;  // without counters, which mean something else in each structure
  std::vector<JobSummary> cells_;
  std::vector<std::optional<float>> seconds_;
  std::map<std::size_t, JobResult> problems_;
  Remarks notes_of_passes_;
  // Most jobs have the same notes, so each different list is kept once.
  std::set<std::vector<std::string>> note_lists_;
  std::vector<const std::vector<std::string>*> notes_;           // by job, null if it has no result
  std::vector<const std::vector<std::string>*> coverage_lines_;  // likewise
  std::map<std::string, Coverage> coverage_;
};

}  // namespace hindsight
