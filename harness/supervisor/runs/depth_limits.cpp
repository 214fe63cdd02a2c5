#include "harness/supervisor/runs/depth_limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"
#include "workloads/long_script.hpp"
#include "workloads/plan.hpp"
#include "workloads/restrictions.hpp"

namespace hindsight {
namespace {

std::size_t most_values_in(const History& history) {
  std::ptrdiff_t held = 0;
  std::ptrdiff_t most = 0;
  for (const Operation& op : history.operations) {
    if (only_observes(*history.model, op)) continue;
    most = std::max(most, held += op.value != Atom::missing ? 1 : -1);
  }
  return static_cast<std::size_t>(most);
}

std::size_t keys_written_in(const History& history) {
  if (history.model->is_collection()) return most_values_in(history);
  std::set<Atom> keys;
  for (const Operation& op : history.operations) {
    if (history.model->signature(op.kind).writes()) keys.insert(op.key);
  }
  return keys.size();
}

}  // namespace

DepthLimits::DepthLimits(const Capabilities& can, const Workload& workload)
    : can_(can),
      promised_keys_(can.states_max_keys || can.promises.capacity != 0
                         ? can.max_keys
                         : std::max(most_keys_unasked, workload.keys)) {
  const bool wanted = workload.kind == WorkloadKind::swarm || workload.kind == WorkloadKind::soak;
  if (!wanted || can.model->is_users_object() || largest_round(workload, can).threads < 2) return;
  // Many values can pass through a collection that holds few.
  const std::uint32_t allowed = can.model->is_collection() ? key_limit : can.max_keys;
  most_keys_ =
      std::min({most_script_keys, allowed, workload.keys != 0 ? workload.keys : key_limit});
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
  make_sequential(alone, can_);
  const Stage stage{.scheduler = schedulers::random,
                    .budget = {Budget::endless, 1},
                    .scenario = &alone,
                    .instance_seed = round.origin.value().instance_seed};
  if (!was_alone && run(options, stage).diagnosis.outcome != Outcome::failed) return std::nullopt;
  most_keys_ = static_cast<std::uint32_t>(keys / 2);
  return fmt::format(
      "on one thread it had a failure ({}) once it held more than {}. It states no max_keys, "
      "so that was taken for its capacity, and later rounds stayed under half of it. State "
      "max_keys to have such a failure reported",
      name_of(failed.diagnosis.kind),
      counted(promised_keys_, can_.model->is_collection() ? "value" : "key"));
}

std::string DepthLimits::give_up_checkpoints() {
  checkpoints_ = false;
  return "a round that started from a checkpoint failed, and did not when it ran its own set-up, "
         "so later deep rounds each ran theirs";
}

}  // namespace hindsight
