#include "harness/supervisor/cli/campaign_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/base/json.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/campaigns/campaign_junit.hpp"
#include "harness/supervisor/campaigns/campaign_report.hpp"
#include "harness/supervisor/campaigns/runner.hpp"
#include "harness/supervisor/campaigns/running_job.hpp"
#include "harness/supervisor/campaigns/stored_json.hpp"
#include "harness/supervisor/campaigns/summary.hpp"
#include "harness/supervisor/cli/run_each.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/coverage/tracefile.hpp"
#include "harness/supervisor/runs/progress.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

class CampaignRun {
 public:
  CampaignRun(const Campaign& campaign, const CampaignRunOptions& options,
              const Invocation& invocation)
      : campaign_(campaign),
        plan_(campaign.plan),
        shard_(options.shard),
        folder_(options.out),
        json_(options.json),
        tracefile_(options.tracefile),
        junit_file_(options.junit_file),
        invocation_(invocation),
        terminal_(invocation.terminal),
        pool_(options.cores),
        summary_(plan_, shard_) {}

  RunVerdict list_jobs() {
    resume(/*printing=*/false);
    for (std::size_t job = shard_.index; job < plan_.jobs(); job += shard_.count) {
      terminal_.finding(json_ ? json_line({{"job", plan_.job_name(job)},
                                           {"structure", campaign_.structure(job).name},
                                           {"seed", plan_.seed(job)}})
                              : plan_.job_name(job));
    }
    json_ ? terminal_.note(outlook()) : terminal_.finding(outlook());
    return RunVerdict::pass;
  }

  RunVerdict run() {
    require_writable_folder(folder_.path());
    warn_of_another_campaign();
    folder_.save_plan(plan_);
    for (const Structure& structure : campaign_.structures) allow_replays_of(structure, terminal_);
    resume(/*printing=*/json_);
    terminal_.note(outlook());
    const std::vector<std::size_t> jobs = summary_.missing();
    warn_of_a_single_core(jobs);
    const JobListener listener{
        [this](std::size_t job, JobResult result) { take(job, std::move(result), true); },
        [this](std::optional<double> seconds_left) { show_progress(seconds_left); }};
    const auto obstacle = run_jobs(campaign_, jobs, pool_, folder_, listener, terminal_);
    sum_up();
    if (obstacle) {
      terminal_.error(*obstacle + "; the campaign stopped, and the same command resumes it");
      return RunVerdict::error;
    }
    if (!tracefile_.empty()) write_tracefile(tracefile_, summary_.total_coverage(), terminal_);
    if (!junit_file_.empty()) replace_file(junit_file_, junit_xml(summary_, invocation_.program));
    if (summary_.total().missing() > 0) terminal_.warn("interrupted; the same command resumes");
    if (!json_ && summary_.total().jobs > 0) {
      terminal_.note(fmt::format("For a page:  {} report {} --html report.html",
                                 shell_word(invocation_.program),
                                 path_word(folder_.path().string())));
    }
    return summary_.total().verdict();
  }

 private:
  void resume(bool printing) {
    const ResultsFolder::Listing listing = folder_.list(plan_);
    if (listing.others > 0 && listing.jobs.size() < plan_.jobs()) {
      terminal_.note(fmt::format("Ignoring {} of other code or other options.",
                                 counted(listing.others, "result")));
    }
    for (const std::size_t job : listing.jobs) {
      if (!shard_.has(job)) continue;
      std::optional<JobResult> result = folder_.load(plan_, job, terminal_);
      if (result && result->finished && !deserves_more_cores(job, *result))
        take(job, std::move(*result), printing);
    }
  }

  /// Whether to run a finished job again. Real threads on one core only take turns, and find
  /// little, so such a job is repeated once more cores are available.
  [[nodiscard]] bool deserves_more_cores(std::size_t job, const JobResult& result) const {
    return result.verdict != RunVerdict::fail && result.cores == 1 &&
           campaign_.has_threads_on_one_core(job, 1) &&
           !campaign_.has_threads_on_one_core(job, pool_);
  }

  void take(std::size_t job, JobResult result, bool printing) {
    if (printing) {
      terminal_.finding(json_ ? job_json(result)
                              : job_text(plan_.job_name(job), result, terminal_.palette()));
    }
    summary_.record(job, std::move(result));
  }

  [[nodiscard]] std::string outlook() const {
    const std::vector<std::size_t> left = summary_.missing();
    const std::uint64_t jobs = summary_.total().jobs;
    std::string text = counted(jobs, "job");
    if (shard_.count > 1) text += " of " + with_commas(plan_.jobs());
    const Budget budget = campaign_.budget();
    const double each = std::chrono::duration<double>(budget.time).count();
    const bool is_timed = budget.time != Budget::endless;
    text += is_timed
                ? fmt::format(", {} in total.", duration_text(each * static_cast<double>(jobs)))
                : fmt::format(", each of {}, with no time limit.", counted(budget.rounds, "round"));
    if (left.size() < jobs)
      text += fmt::format(" Finished already: {}.", with_commas(jobs - left.size()));
    if (!is_timed || left.empty()) return text;
    return text + fmt::format(" {} {} {} on {}.", left.size() < jobs ? "The rest take" : "That is",
                              budget.rounds == Budget::countless ? "about" : "at most",
                              duration_text(seconds_for(campaign_, left, pool_, each)),
                              counted(pool_, "core"));
  }

  /// Warns if the folder has another campaign's jobs. Their results stay, but `report` shows only
  /// the campaign that was started last.
  void warn_of_another_campaign() {
    try {
      const CampaignPlan earlier = folder_.load_plan();
      if (earlier.name == plan_.name && plan_.has_all_jobs_of(earlier)) return;
      terminal_.warn(
          fmt::format("{} held other jobs, of the campaign {}, which 'report' will no longer show; "
                      "--out keeps campaigns apart",
                      folder_.path().string(), in_quotes(earlier.name)));
    } catch (const NewerFormat&) {
      throw;
    } catch (const InputError&) {  // usually, there is no earlier plan
    }
  }

  void warn_of_a_single_core(const std::vector<std::size_t>& jobs) {
    if (std::ranges::any_of(
            jobs, [&](auto job) { return campaign_.has_threads_on_one_core(job, pool_); }))
      terminal_.warn("with one core, real threads take turns and never run in parallel");
  }

  void show_progress(std::optional<double> seconds_left) {
    if (!terminal_.wants_progress()) return;
    const JobSummary& total = summary_.total();
    terminal_.progress(
        progress_line(CampaignProgress{total.jobs, total.jobs - total.missing(),
                                       total.verdicts.of(RunVerdict::fail), seconds_left}));
  }

  void sum_up() {
    if (!json_) {
      return terminal_.finding("\n" + summary_text(summary_, invocation_.program, Missing::counted,
                                                   terminal_.palette()));
    }
    for (const std::size_t job : summary_.missing())
      terminal_.finding(job_json(undecided_result(campaign_, job, "the campaign stopped first")));
  }

  const Campaign& campaign_;
  const CampaignPlan& plan_;
  Shard shard_;
  ResultsFolder folder_;
  bool json_;
  std::filesystem::path tracefile_;
  std::filesystem::path junit_file_;
  const Invocation& invocation_;
  Terminal& terminal_;
  std::uint32_t pool_;
  CampaignSummary summary_;
};

}  // namespace

RunVerdict run_campaign(const Campaign& campaign, const CampaignRunOptions& options,
                        const Invocation& invocation) {
  return CampaignRun(campaign, options, invocation).run();
}

RunVerdict list_campaign(const Campaign& campaign, const CampaignRunOptions& options,
                         const Invocation& invocation) {
  return CampaignRun(campaign, options, invocation).list_jobs();
}

}  // namespace hindsight
