// One job, in a process of its own: what it leaks or breaks ends with it.
#pragma once

#include <chrono>
#include <vector>

#include "harness/supervisor/campaigns/campaign.hpp"
#include "harness/supervisor/campaigns/job_result.hpp"
#include "harness/supervisor/system/forked.hpp"

namespace hindsight {

class RunningJob {
 public:
  /// It gets as many cores as `options` says. If `own_cores` names any, it is confined to those.
  /// `campaign` must outlive this.
  RunningJob(const Campaign& campaign, std::size_t job, const RunOptions& options,
             const std::vector<std::uint32_t>& own_cores);

  [[nodiscard]] std::size_t job() const { return job_; }
  [[nodiscard]] const Forked& process() const { return process_; }
  [[nodiscard]] double seconds_so_far() const;

  struct End {
    JobResult result;
    std::string printed;  ///< Its warnings, printable.
  };
  /// Waits for its end.
  End finish();

 private:
  const Campaign& campaign_;
  std::size_t job_;
  std::filesystem::path failures_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Forked process_;
};

/// The result of a job that gave none of its own. It is not finished.
JobResult undecided_result(const Campaign& campaign, std::size_t job, const std::string& why);

}  // namespace hindsight
