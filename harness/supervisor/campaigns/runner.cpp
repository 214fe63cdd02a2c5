#include "harness/supervisor/campaigns/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <list>
#include <memory>
#include <system_error>

#include "checkers/base/text.hpp"
#include "harness/common/system/cores.hpp"
#include "harness/supervisor/campaigns/running_job.hpp"
#include "harness/supervisor/system/interrupts.hpp"

namespace hindsight {
namespace {

/// The share of the pool that a job takes: one over the number of such jobs that fit in it.
double share_of_pool(const Campaign& campaign, std::size_t job, std::uint32_t pool) {
  const std::uint32_t at_once = pool / campaign.cores(job, pool);
  return 1.0 / at_once;
}

double shares_of_pool(const Campaign& campaign, std::span<const std::size_t> jobs,
                      std::uint32_t pool) {
  double sum = 0;
  for (const std::size_t job : jobs) sum += share_of_pool(campaign, job, pool);
  return sum;
}

class JobRunner {
 public:
  JobRunner(const Campaign& campaign, std::span<const std::size_t> jobs, std::uint32_t pool,
            const ResultsFolder& folder, const JobListener& listener, Terminal& terminal)
      : campaign_(campaign),
        waiting_(jobs),
        pool_(pool),
        folder_(folder),
        listener_(listener),
        terminal_(terminal),
        free_(choose_cores(pool)),
        knows_cores_(free_.size() == pool),
        waiting_shares_(shares_of_pool(campaign, jobs, pool)) {
    free_.resize(pool);
  }

  std::optional<std::string> run() {
    for (start_jobs(); !slots_.empty(); start_jobs()) {
      const std::optional<double> each = seconds_each();
      listener_.on_progress(each ? std::optional(seconds_left(*each)) : std::nullopt);
      std::vector<const Forked*> processes;
      for (const Slot& slot : slots_) processes.push_back(&slot.job->process());
      Forked::await_any(processes, std::chrono::milliseconds(100));
      for (auto slot = slots_.begin(); slot != slots_.end();) {
        if (!slot->job->process().has_ended()) {
          ++slot;
          continue;
        }
        conclude(*slot->job);
        free_.insert(free_.end(), slot->cores.begin(), slot->cores.end());
        slot = slots_.erase(slot);
      }
    }
    return obstacle_;
  }

 private:
  struct Slot {
    std::vector<std::uint32_t> cores;
    std::unique_ptr<RunningJob> job;
  };

  [[nodiscard]] bool is_stopping() const { return interrupted() || obstacle_; }

  /// Jobs start strictly in order. If small ones could overtake, one that needs many cores might
  /// never start.
  void start_jobs() {
    while (!is_stopping() && !waiting_.empty() &&
           campaign_.cores(waiting_.front(), pool_) <= free_.size()) {
      try {
        start(waiting_.front());
      } catch (const std::system_error& error) {
        obstacle_ = error.what();
      }
    }
    // Each job is signalled only once, since it takes a second signal as an order to end without
    // tidying up.
    if (!is_stopping() || std::exchange(told_to_stop_, true)) return;
    for (const Slot& slot : slots_) slot.job->process().interrupt();
  }

  void start(std::size_t job) {
    RunOptions options = campaign_.options(job, pool_);
    options.out = folder_.failures();
    const std::vector<std::uint32_t> cores(free_.end() - options.cores, free_.end());
    // Real threads must not share a core with another job's. The rest are best left to the kernel.
    const bool is_confined = knows_cores_ && options.cores > 1 && campaign_.uses_real_threads(job);
    slots_.push_back(
        {cores, std::make_unique<RunningJob>(campaign_, job, options,
                                             is_confined ? cores : std::vector<std::uint32_t>{})});
    free_.resize(free_.size() - options.cores);
    waiting_ = waiting_.subspan(1);
    waiting_shares_ -= share_of_pool(campaign_, job, pool_);
  }

  void conclude(RunningJob& running) {
    auto [result, printed] = running.finish();
    if (!printed.empty() && printed != last_printed_) terminal_.note(printed);
    last_printed_ = printed;
    const bool failed = result.verdict == RunVerdict::fail;
    if (is_stopping() && !result.finished && !failed) return;
    seconds_spent_ += running.seconds_so_far();
    ++ended_;
    try {
      campaign_.require_unchanged(running.job());
    } catch (const InputError& error) {
      obstacle_ = error.what();
      if (!result.failure_file.empty()) {
        terminal_.warn(fmt::format("{} failed, in the old code or the new: {}",
                                   campaign_.plan.job_name(running.job()),
                                   result.failure_file.string()));
      }
      return;
    }
    try {
      if (failed && !result.finished)
        throw InputError("cannot save a failure in " + folder_.failures().string());
      folder_.save(campaign_.plan, running.job(), result);
    } catch (const InputError& error) {
      obstacle_ = obstacle_.value_or(error.what());
    }
    listener_.on_result(running.job(), std::move(result));
  }

  /// Nothing until it can be estimated. A job that fails ends early, so its time is no guide to the
  /// others'.
  [[nodiscard]] std::optional<double> seconds_each() const {
    const Budget budget = campaign_.budget();
    const double allowed = std::chrono::duration<double>(budget.time).count();
    if (ended_ == 0) return budget.time == Budget::endless ? std::nullopt : std::optional(allowed);
    const double mean = seconds_spent_ / static_cast<double>(ended_);
    return budget.rounds == Budget::countless ? std::max(mean, allowed) : mean;
  }

  [[nodiscard]] double seconds_left(double each) const {
    double left = each * waiting_shares_;
    double longest = waiting_.empty() ? 0 : each;
    for (const Slot& slot : slots_) {
      const double rest = std::max(0.0, each - slot.job->seconds_so_far());
      left += rest * share_of_pool(campaign_, slot.job->job(), pool_);
      longest = std::max(longest, rest);
    }
    return std::max(left, longest);
  }

  const Campaign& campaign_;
  std::span<const std::size_t> waiting_;
  std::uint32_t pool_;
  const ResultsFolder& folder_;
  const JobListener& listener_;
  Terminal& terminal_;
  std::vector<std::uint32_t> free_;
  bool knows_cores_;  // if not, free_ only counts them
  std::list<Slot> slots_;
  std::optional<std::string> obstacle_;
  bool told_to_stop_ = false;
  std::string last_printed_;
  double waiting_shares_;
  double seconds_spent_ = 0;
  std::size_t ended_ = 0;
};

}  // namespace

std::optional<std::string> run_jobs(const Campaign& campaign, std::span<const std::size_t> jobs,
                                    std::uint32_t pool, const ResultsFolder& folder,
                                    const JobListener& listener, Terminal& terminal) {
  return JobRunner(campaign, jobs, pool, folder, listener, terminal).run();
}

double seconds_for(const Campaign& campaign, std::span<const std::size_t> jobs, std::uint32_t pool,
                   double each) {
  return jobs.empty() ? 0 : each * std::max(1.0, shares_of_pool(campaign, jobs, pool));
}

}  // namespace hindsight
