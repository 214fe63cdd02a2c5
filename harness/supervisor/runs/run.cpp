#include "harness/supervisor/runs/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"
#include "harness/supervisor/runs/auto_scheduler.hpp"
#include "harness/supervisor/runs/pinned_scenarios.hpp"
#include "workloads/family.hpp"
#include "workloads/plan.hpp"

namespace hindsight {
namespace {

void warn_of_limits(const Structure& structure, const Workload& workload, Terminal& terminal) {
  const auto warn = [&](std::uint32_t asked, std::uint32_t limit, std::string_view noun) {
    if (asked <= limit) return;
    terminal.warn(fmt::format("{} allows only {}, so it gets that and not {}", structure.name,
                              counted(limit, noun), with_commas(asked)));
  };
  warn(workload.threads, structure.can.usable_threads(), "thread");
  warn(workload.keys, structure.can.max_keys, "key");
}

RunResult run_pinned(const Structure& structure, const RunOptions& given, Terminal& terminal) {
  const PinnedScenarios pinned(structure, given);
  Session session(structure, pinned.options, terminal);
  for (const std::string& note : pinned.notes) session.note(note);
  auto left = static_cast<std::uint32_t>(pinned.rounds.size());
  bool concurrent = false;
  for (const SavedRound& round : pinned.rounds) {
    Stage stage = repeating(round);
    stage.depth.may_skip_teardown = false;  // a regression may be of any kind
    run_schedulers(session, pinned.options, stage, session.left().share(1, left--));
    concurrent = concurrent || is_concurrent(*round.scenario);
  }
  RunResult result = session.finish(concurrent);
  result.method =
      pinned.rounds.size() == 1 ? "scenario" : counted(pinned.rounds.size(), "scenario");
  return result;
}

}  // namespace

std::optional<std::string> why_cannot_run(const Structure& structure, const RunOptions& options) {
  if (!structure.problem.empty()) return structure.problem;
  if (options.workload.kind == WorkloadKind::soak) {
    if (auto problem = family_of(structure.can)->why_not_soakable()) return problem;
  }
  try {
    const PinnedScenarios fitting(structure, options);
  } catch (const InputError& error) {
    return error.what();
  }
  return why_scheduler_cannot_run(structure, options);
}

RunResult run_structure(const Structure& structure, const RunOptions& options, Terminal& terminal) {
  if (const auto problem = why_cannot_run(structure, options))
    return {structure.name, RunVerdict::error, *problem, "", options.seed};
  if (!options.scenarios.empty()) return run_pinned(structure, options, terminal);
  warn_of_limits(structure, options.workload, terminal);

  const bool concurrent = largest_round(options.workload, structure.can).threads > 1;
  Session session(structure, options, terminal);
  run_schedulers(session, options, {}, session.left());
  RunResult result = session.finish(concurrent);
  result.method = name_of(options.workload.kind);
  return result;
}

Answer probe_settings(const Structure& structure, const Settings& settings, Duration hang_timeout) {
  return ask_worker({structure.plugin->library, structure.name, settings, ProbeJob{}},
                    hang_timeout);
}

std::string why_setting_is_unread(const std::string& name, const std::set<std::string>& known) {
  if (!known.empty()) return unknown_name("setting", name, {known.begin(), known.end()});
  return fmt::format("no selected structure reads the setting {}, or any other", in_quotes(name));
}

void require_settings_read(const std::vector<Structure>& structures, const Settings& settings,
                           Duration hang_timeout) {
  Settings unread = settings;
  std::set<std::string> known;
  for (const Structure& structure : structures) {
    if (unread.empty() || !structure.problem.empty()) continue;
    const Answer answer = probe_settings(structure, settings, hang_timeout);
    if (!answer.message) return;  // its run will say why, and cannot pass
    for (const std::string& name : answer.message->settings_read) {
      unread.erase(name);
      known.insert(name);
    }
  }
  if (unread.empty() || structures.empty()) return;
  throw InputError(why_setting_is_unread(unread.begin()->first, known));
}

}  // namespace hindsight
