// Decides what a run that found nothing may claim: whether it is a pass, and with which notes.
//
// No note has a figure that differs from one seed to the next, so a campaign can say each once.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/supervisor/runs/unhooked_work.hpp"
#include "harness/supervisor/stages/options.hpp"
#include "harness/supervisor/stages/result.hpp"

namespace hindsight {

/// How the stages of a run went.
struct RunFacts {
  bool concurrent = false;      ///< The rounds were meant to have several threads.
  RunTotals controlled;         ///< Of the stages under a controlled scheduler.
  std::string schedulers_lost;  ///< A note of which could not run, and why. Or empty.
  bool time_ran_out = false;    ///< Before the rounds that were asked for, or a search, ended.
  bool one_core = false;
  std::vector<std::string> unhooked_parts;  ///< Of the instrumented build, if that ran.
  std::vector<std::string> built_by_hand;   ///< Likewise: see objects_built_by_hand.
  // See CodeKnowledge.
  MemoryModels models_withheld;
  std::string why_withheld;
  std::string why_for_x86;  ///< If some stage kept to its order on ARM.
  std::set<std::pair<std::string, std::string>> unordered_lines;  ///< See CoverageMeter.
  OwnWork own_work = OwnWork::unsure;  ///< It is looked for only if `may_be_unhooked`.

  /// Whether many controlled rounds found no step inside any operation at which to switch.
  [[nodiscard]] bool never_switched() const;
  [[nodiscard]] bool may_be_unhooked() const {
    return controlled.rounds > 0 && (!unhooked_parts.empty() || never_switched());
  }
};

/// For a result that has no failure. Adds notes, and turns a pass that would claim too much into
/// `unknown`.
void assess(const RunFacts& facts, const RunOptions& options, RunResult& result);

/// For a result that has one. Adds the notes that say how far the search for it was hampered.
void note_hindrances(const RunFacts& facts, RunResult& result);

/// The limits of what was tested that the terminal shows as rows of its summary, as notes for the
/// other reports. None for a failure.
std::vector<std::string> summary_notes(const RunResult& result);

/// One of those, if some counter stayed at 0.
std::optional<std::string> note_on_idle_counters(const RunTotals& totals);

/// What `exhaustive` leaves out, whatever its bound.
inline constexpr std::string_view exhaustive_limit =
    "It switches threads at ordinary reads and writes only in a scenario that has no synchronising "
    "step; random and pct also switch there";

}  // namespace hindsight
