#include "harness/supervisor/campaigns/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// The cores for a job whose workload varies the threads. Most of its rounds have no more threads
/// than this.
constexpr std::uint32_t cores_for_varied_threads = 4;

}  // namespace

bool Campaign::uses_real_threads(std::size_t job) const {
  const SchedulerKind* scheduler = matrix.variants[setup(job).variant].options.scheduler;
  return scheduler == nullptr || !scheduler->is_controlled();
}

std::uint32_t Campaign::cores(std::size_t job, std::uint32_t pool) const {
  if (matrix.fixes_cores) return std::min(matrix.variants.front().options.cores, pool);
  if (!uses_real_threads(job)) return 1;
  const std::uint32_t threads = setup(job).threads;
  return std::min({threads != 0 ? threads : cores_for_varied_threads,
                   structure(job).can.usable_threads(), pool});
}

bool Campaign::has_threads_on_one_core(std::size_t job, std::uint32_t pool) const {
  return uses_real_threads(job) && setup(job).threads != 1 &&
         structure(job).can.usable_threads() > 1 && cores(job, pool) == 1;
}

RunOptions Campaign::options(std::size_t job, std::uint32_t pool) const {
  RunOptions chosen = matrix.variants[setup(job).variant].options;
  chosen.workload.threads = setup(job).threads;
  chosen.settings = setup(job).settings;
  chosen.seed = plan.seed(job);
  chosen.cores = cores(job, pool);
  return chosen;
}

void Campaign::require_unchanged(std::size_t job) const {
  if (!code.at(structure(job).plugin.get()).was_rebuilt()) return;
  throw InputError(fmt::format("{}, or Hindsight itself, was rebuilt while the campaign ran",
                               structure(job).name));
}

}  // namespace hindsight
