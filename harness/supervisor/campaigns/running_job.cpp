#include "harness/supervisor/campaigns/running_job.hpp"

#include <fmt/format.h>

#include "harness/common/system/cores.hpp"
#include "harness/supervisor/runs/run.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

/// A failure is final even if its shrinking was interrupted, as long as its file is with the
/// results. An undecided run is final only if it had its whole budget.
bool is_final(const RunResult& result, const RunOptions& options) {
  if (result.verdict == RunVerdict::fail)
    return result.findings.at(0).file.parent_path() == options.out;
  if (result.verdict != RunVerdict::unknown) return result.verdict == RunVerdict::pass;
  const Budget spent{std::chrono::ceil<Duration>(std::chrono::duration<double>(result.seconds)),
                     result.totals.rounds};
  return !interrupted() && options.budget.less(spent).is_spent();
}

std::string run_job_here(const Campaign& campaign, std::size_t job, const RunOptions& options) {
  const Structure& structure = campaign.structure(job);
  Terminal terminal;
  RunResult result{.structure = structure.name, .seed = options.seed};
  try {
    result = run_structure(structure, options, terminal);
  } catch (const std::bad_alloc&) {
    result.verdict = RunVerdict::unknown;
    result.message = "out of memory";
  } catch (const std::exception& error) {
    result.verdict = RunVerdict::error;
    result.message = error.what();
  }
  const bool finished = is_final(result, options);
  if (!finished && !result.findings.empty() && !result.findings.front().file.empty())
    terminal.warn("the failure was saved in " + result.findings.front().file.string() + " instead");
  return stored_result(campaign.plan.job_name(job), result, finished, options.cores);
}

}  // namespace

RunningJob::RunningJob(const Campaign& campaign, std::size_t job, const RunOptions& options,
                       const std::vector<std::uint32_t>& own_cores)
    : campaign_(campaign), job_(job), failures_(options.out), process_([&] {
        confine_to(own_cores);
        return run_job_here(campaign, job, options);
      }) {}

double RunningJob::seconds_so_far() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

RunningJob::End RunningJob::finish() {
  Captured end = process_.finish();
  if (end.errors.ends_with('\n')) end.errors.pop_back();
  if (end.status.succeeded())
    return {read_job_result(std::move(end.output), failures_), end.errors};
  const std::string how = end.status.signal != 0 ? fmt::format("by signal {}", end.status.signal)
                                                 : fmt::format("with status {}", end.status.code);
  return {undecided_result(campaign_, job_, "the job's process ended " + how), end.errors};
}

JobResult undecided_result(const Campaign& campaign, std::size_t job, const std::string& why) {
  const RunResult result{campaign.structure(job).name, RunVerdict::unknown, why, "",
                         campaign.plan.seed(job)};
  return read_job_result(stored_result(campaign.plan.job_name(job), result, false), "");
}

}  // namespace hindsight
