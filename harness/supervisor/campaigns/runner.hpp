// Runs jobs side by side on a pool of cores, and stores each result as it comes.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "harness/supervisor/campaigns/campaign.hpp"
#include "harness/supervisor/campaigns/results_folder.hpp"

namespace hindsight {

struct JobListener {
  /// Not for a job that was stopped before it found anything.
  std::function<void(std::size_t job, JobResult result)> on_result;
  /// Called about ten times a second, with the time left if that can be told.
  std::function<void(std::optional<double> seconds_left)> on_progress;
};

/// Starts the jobs in order, each once its cores are free, until all have ended or an interrupt
/// comes. If a result cannot be kept, it stops the rest too and returns why.
std::optional<std::string> run_jobs(const Campaign& campaign, std::span<const std::size_t> jobs,
                                    std::uint32_t pool, const ResultsFolder& folder,
                                    const JobListener& listener, Terminal& terminal);

/// How long the jobs would take together, if each took `each` seconds.
double seconds_for(const Campaign& campaign, std::span<const std::size_t> jobs, std::uint32_t pool,
                   double each);

}  // namespace hindsight
