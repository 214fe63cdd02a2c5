#include "harness/supervisor/runs/unhooked_work.hpp"

#include <algorithm>
#include <map>

#include "workloads/generator.hpp"
#include "workloads/restrictions.hpp"

namespace hindsight {
namespace {

/// What one call did at one address.
struct Use {
  std::uint64_t end = 0;  ///< Of its widest access.
  bool was_read_first = false;
  bool was_written = false;
  bool has_values = false;  ///< Wide accesses have none.
  std::uint64_t first_value = 0;
  std::uint64_t last_value = 0;

  [[nodiscard]] bool was_changed() const {
    return has_values ? first_value != last_value : was_written;
  }
};
using Footprint = std::map<std::uint64_t, Use>;

void add_access(const Event& event, std::uint64_t bytes, Footprint& footprint) {
  const bool only_writes = event.kind == EventKind::write || event.kind == EventKind::store;
  const bool updates = event.kind == EventKind::update || event.kind == EventKind::cas;
  if (!only_writes && !updates && event.kind != EventKind::read && event.kind != EventKind::load)
    return;
  const Use first{0, !only_writes, false, true, event.before, event.before};
  Use& use = footprint.try_emplace(event.address, first).first->second;
  use.end = std::max(use.end, event.address + bytes);
  use.has_values = use.has_values && event.size != 0;
  if (!only_writes && (!updates || event.failed)) return;
  use.was_written = true;
  use.last_value = event.after;
}

/// One for each call of a round that had one thread.
std::vector<Footprint> footprints_in(const Trace& trace, std::span<const std::string> unhooked) {
  // The functions of <string.h> are seen whoever calls them.
  const auto is_unhooked = [&](const Frame& frame) {
    return frame.line == 0 ||
           std::ranges::count(unhooked, std::filesystem::path(frame.file).filename().string()) > 0;
  };
  std::vector<Footprint> footprints;
  auto access = trace.accesses.begin();
  for (std::size_t index = 0; index < trace.events.size(); ++index) {
    const Event& event = trace.events[index];
    if (event.kind == EventKind::call) footprints.emplace_back();
    if (!footprints.empty() && event.size != 0) add_access(event, event.size, footprints.back());
    for (; access != trace.accesses.end() && access->moment.events <= index + 1; ++access) {
      const bool is_hooked = access->event.size != 0 ||
                             std::ranges::none_of(trace.stack_of(access->event), is_unhooked);
      if (!footprints.empty() && is_hooked)
        add_access(access->event, access->bytes, footprints.back());
    }
  }
  return footprints;
}

bool writes_to(const Footprint& footprint, std::uint64_t start, std::uint64_t end) {
  return std::any_of(footprint.begin(), footprint.lower_bound(end), [&](const auto& entry) {
    return entry.second.was_written && entry.second.end > start;
  });
}

/// Whether the first and the last of `calls` read the same place, and found different things. If
/// `one_only_observes`, what both of them change is bookkeeping, such as a count of calls.
bool saw_a_change(std::span<const Footprint> calls, bool one_only_observes) {
  return std::ranges::any_of(calls.front(), [&](const auto& entry) {
    const std::uint64_t address = entry.first;
    const Use& earlier = entry.second;
    const auto found = calls.back().find(address);
    if (found == calls.back().end()) return false;
    const Use& later = found->second;
    if (!earlier.was_read_first || !later.was_read_first ||
        (one_only_observes && earlier.was_changed() && later.was_changed()))
      return false;
    if (earlier.has_values && later.has_values) return earlier.first_value != later.first_value;
    return std::ranges::any_of(calls.first(calls.size() - 1), [&](const Footprint& between) {
      return writes_to(between, address, earlier.end);
    });
  });
}

OwnWork judge(const Steps& steps, const History& history, std::span<const Footprint> footprints) {
  const std::vector<Operation>& ops = history.operations;
  if (ops.size() != steps.size() || footprints.size() != steps.size()) return OwnWork::unsure;
  const auto observes = [&](const Operation& op) { return only_observes(*history.model, op); };
  const bool any_observes = std::ranges::any_of(ops, observes);
  std::map<std::tuple<OpKind, std::int64_t, std::int64_t, std::int64_t>, std::size_t> latest;
  int seen = 0;
  int unseen = 0;
  for (std::size_t later = 0; later < steps.size(); ++later) {
    const Step& step = steps[later];
    const auto same_call =
        latest.try_emplace({step.kind, step.key, step.expect, step.version}, later);
    const std::size_t earlier = std::exchange(same_call.first->second, later);
    const bool one_observes = observes(ops[earlier]) || observes(ops[later]);
    if (ops[earlier].result == ops[later].result || one_observes != any_observes ||
        history.model->signature(step.kind).result == ResultType::entries)
      continue;
    ++(saw_a_change(footprints.subspan(earlier, later - earlier + 1), one_observes) ? seen
                                                                                    : unseen);
  }
  if (seen + unseen == 0) return OwnWork::unsure;
  return unseen > seen ? OwnWork::unhooked : OwnWork::hooked;
}

/// Few keys and many calls, so that each call recurs with each of its answers.
Scenario probing_scenario(const Capabilities& can) {
  Scenario scenario;
  Generator({.kind = WorkloadKind::uniform, .threads = 1, .operations = 96, .keys = 4}, can, 1)
      .generate(0, scenario);
  make_sequential(scenario, can);
  // A set-up and closing reads are not traced as events are.
  Steps& steps = scenario.threads.front();
  steps.insert(steps.begin(), scenario.setup.begin(), scenario.setup.end());
  steps.insert(steps.end(), scenario.closing.begin(), scenario.closing.end());
  return {.threads = {steps}};
}

}  // namespace

OwnWork find_own_work(const Capabilities& can, std::span<const std::string> unhooked_parts,
                      const RunOptions& options, const StageRunner& run) {
  const SavedRound probe{.scenario = probing_scenario(can), .schedule = Schedule{}};
  const StageResult result = run(options, following(probe));
  if (result.diagnosis.outcome != Outcome::finished) return OwnWork::unsure;
  const Trace& trace = result.round.value().trace.value();
  if (trace.accesses_lost > 0) return OwnWork::unsure;
  return judge(probe.scenario->threads.front(), result.round->history,
               footprints_in(trace, unhooked_parts));
}

}  // namespace hindsight
