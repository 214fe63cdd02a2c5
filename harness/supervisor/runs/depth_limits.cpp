#include "harness/supervisor/runs/depth_limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"
#include "workloads/long_script.hpp"
#include "workloads/plan.hpp"

namespace hindsight {
namespace {

std::size_t keys_written_in(const History& history) {
  std::set<Atom> keys;
  for (const Operation& op : history.operations) {
    if (history.model->signature(op.kind).writes()) keys.insert(op.key);
  }
  return keys.size();
}

}  // namespace

DepthLimits::DepthLimits(const Capabilities& can, const Workload& workload)
    : promised_keys_(can.states_max_keys ? can.max_keys
                                         : std::max(most_keys_unasked, workload.keys)) {
  const bool wanted = workload.kind == WorkloadKind::swarm || workload.kind == WorkloadKind::soak;
  if (!wanted || largest_round(workload, can).threads < 2) return;
  most_keys_ =
      std::min({most_script_keys, can.max_keys, workload.keys != 0 ? workload.keys : key_limit});
}

Depth DepthLimits::for_stage(const Stage& stage, const RunTotals& totals) const {
  const bool goes_deep =
      stage.scheduler->threading == Threading::sampled && stage.scenario == nullptr;
  return {.most_keys = goes_deep ? most_keys_ : 0,
          .work_before = totals.work,
          .checkpoints = checkpoints_,
          .may_skip_teardown = stage.depth.may_skip_teardown,
          .deep_work_before = totals.deep_work};
}

std::optional<std::string> DepthLimits::excuse_as_full(const StageResult& failed,
                                                       const RunOptions& options,
                                                       const StageRunner& run) {
  if (!failed.was_deep) return std::nullopt;
  const SavedRound& round = failed.round.value();
  const std::size_t keys = keys_written_in(round.history);
  if (keys <= promised_keys_) return std::nullopt;
  Scenario alone = round.scenario.value();
  const bool was_alone = alone.size() == alone.setup.size();
  make_sequential(alone);
  const Stage stage{.scheduler = schedulers::random,
                    .budget = {Budget::endless, 1},
                    .scenario = &alone,
                    .instance_seed = round.origin.value().instance_seed};
  if (!was_alone && run(options, stage).diagnosis.outcome != Outcome::failed) return std::nullopt;
  most_keys_ = static_cast<std::uint32_t>(keys / 2);
  return fmt::format(
      "on one thread it had a failure ({}) once it held more than {} keys. It states no max_keys, "
      "so that was taken for its capacity, and later rounds stayed under half of it. State "
      "max_keys to have such a failure reported",
      name_of(failed.diagnosis.kind), with_commas(promised_keys_));
}

std::string DepthLimits::give_up_checkpoints() {
  checkpoints_ = false;
  return "a round that started from a checkpoint failed, and did not when it ran its own set-up, "
         "so later deep rounds each ran theirs";
}

}  // namespace hindsight
