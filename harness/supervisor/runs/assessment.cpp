#include "harness/supervisor/runs/assessment.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/supervisor/coverage/coverage_text.hpp"

namespace hindsight {
namespace {

constexpr std::uint64_t rounds_to_expect_overlap = 1000;
// A run is short if it falls below both. A few long rounds, such as a soak's, test as much as many
// small ones.
constexpr std::uint64_t few_rounds = 100;
constexpr std::uint64_t few_operations = 50'000;

std::optional<std::string> why_detectors_fell_short(const RunFacts& facts,
                                                    const DetectorOptions& detectors) {
  for (std::size_t i = 0; i < detector_kinds.size(); ++i) {
    const DetectorKind& kind = detector_kinds.at(i);
    if (!kind.is_on(detectors) || kind.untested.empty() || facts.controlled.tested.at(i) > 0)
      continue;
    const bool suppressed =
        kind.option == &DetectorOptions::races && !detectors.suppressions.empty();
    const char* cause = suppressed ? "; those that --suppress matches are left out" : "";
    return fmt::format(fmt::runtime(kind.untested),
                       facts.concurrent ? cause : ", since there was only one thread");
  }
  return std::nullopt;
}

std::string some_of(std::vector<std::string> parts) {
  constexpr std::size_t most_named = 4;
  if (parts.size() > most_named) {
    const std::size_t more = parts.size() - most_named + 1;
    parts.resize(most_named);
    parts.back() = fmt::format("and {} more", more);
  }
  return joined(parts, ", ");
}

std::string note_on_unhooked_parts(const RunFacts& facts) {
  return fmt::format(
      "its plug-in uses code that is not instrumented: {}. There the scheduler sees only locks, "
      "waits and yields. If that is part of the structure, build it from source with the adapter",
      some_of(facts.unhooked_parts));
}

std::optional<std::string> why_control_was_lacking(const RunFacts& facts,
                                                   const RunOptions& options) {
  if (facts.schedulers_lost.empty()) return std::nullopt;
  const std::string option = options.detectors.option_that_needs_control();
  return fmt::format(
      "{}. Nothing failed, but real threads test far less{}. Remove the cause, or {}give "
      "'--scheduler native' to accept a test on real threads alone",
      facts.schedulers_lost, option.empty() ? "" : ", and " + option + " needs controlled ones",
      option.empty() ? "" : "drop that option and ");
}

std::optional<std::string> why_work_was_unseen(const RunFacts& facts, const RunOptions& options) {
  if (options.allow_unhooked || facts.own_work == OwnWork::hooked) return std::nullopt;
  if (facts.own_work == OwnWork::unsure && !facts.never_switched()) return std::nullopt;
  return fmt::format(
      "{}{}. Give the structure's sources after '--', so that they are built with hooks, or give "
      "--allow-unhooked to accept that threads are not switched inside it",
      facts.own_work == OwnWork::unhooked
          ? "its answers come from memory that no hook saw it read, so its own work went untested"
          : "no controlled round could switch threads inside an operation",
      facts.unhooked_parts.empty() ? ""
                                   : ". These have no hooks: " + some_of(facts.unhooked_parts));
}

std::optional<std::string> why_too_short(const RunFacts& facts, const RunResult& result) {
  if (!facts.time_ran_out) return std::nullopt;
  if (result.totals.rounds < few_rounds && result.totals.operations < few_operations) {
    return fmt::format(
        "the time ran out after fewer than {} rounds{}, so little was tested; give it more --time",
        few_rounds, facts.concurrent ? " with several threads" : "");
  }
  if (result.totals.rounds_under(*schedulers::exhaustive) == 0 ||
      result.totals.scenarios_exhausted > 0)
    return std::nullopt;
  return "the time ran out before exhaustive had completed its bound on any scenario; give it more "
         "--time, or fewer --preemptions";
}

std::optional<std::string> why_no_read_was_stale(const RunFacts& facts,
                                                 const DetectorOptions& detectors) {
  if (facts.models_withheld != detectors.memory_models()) return std::nullopt;
  return fmt::format("{0} made no read stale, since {1}. Remove the cause, or leave out {0}",
                     detectors.option_for_stale_reads(), facts.why_withheld);
}

std::optional<std::string> note_on_machines(const RunFacts& facts,
                                            const DetectorOptions& detectors) {
  if (facts.models_withheld == detectors.memory_models()) return std::nullopt;
  if (!facts.models_withheld.empty()) {
    return fmt::format(
        "it is not tested for {}, since {}",
        joined(machines_among(facts.models_withheld, &MemoryModelKind::title), " or "),
        facts.why_withheld);
  }
  if (facts.why_for_x86.empty()) return std::nullopt;
  return fmt::format("only its atomic operations are reordered as on ARMv8, since {}",
                     facts.why_for_x86);
}

std::optional<std::string> note_on_load_buffering(const RunFacts& facts) {
  if (facts.unordered_lines.empty() || facts.models_withheld.has(MemoryModel::armv8))
    return std::nullopt;
  std::vector<std::string> pairs;
  for (const auto& [load, store] : facts.unordered_lines)
    pairs.push_back(fmt::format("the load at {} and the store at {}", load, store));
  return fmt::format(
      "nothing orders {}. Another thread read such a store, and then overwrote what was loaded. "
      "Unless the store depends on the load, ARM may make the store first, which no round "
      "simulates. A release store would prevent that",
      joined(pairs, ", or "));
}

std::optional<std::string> note_on_objects_built_by_hand(const RunFacts& facts) {
  if (facts.built_by_hand.empty()) return std::nullopt;
  return fmt::format(
      "these were compiled without Hindsight's flags, so inline assembly, copies and some other "
      "accesses in them have no hooks: {}. docs/plugins.md has the flags, under \"By hand\"",
      some_of(facts.built_by_hand));
}

std::optional<std::string> why_best_effort_was_none(const RunResult& result) {
  const RunTotals& totals = result.totals;
  for (const Signature& operation : structure_operations) {
    const auto kind = static_cast<std::size_t>(operation.kind);
    if (totals.best_effort_calls.at(kind) == 0 || totals.best_effort_successes.at(kind) > 0)
      continue;
    return fmt::format("'{}' {} nothing in {}. Its promise allows that, so it was not tested",
                       operation.name, operation.effect == Effect::adds ? "added" : "found",
                       counted(totals.best_effort_calls.at(kind), "call"));
  }
  return std::nullopt;
}

/// Why the test that was asked for did not take place, the most telling reason first.
std::vector<std::string> objections_to(const RunFacts& facts, const RunOptions& options,
                                       const RunResult& result) {
  std::vector<std::string> objections;
  const auto add = [&](std::optional<std::string> objection) {
    if (objection) objections.push_back(std::move(*objection));
  };
  add(why_control_was_lacking(facts, options));
  add(why_work_was_unseen(facts, options));
  // The rest would follow from those.
  if (objections.empty()) add(result.totals.why_inconclusive(facts.concurrent));
  if (objections.empty()) add(why_best_effort_was_none(result));
  if (objections.empty()) add(why_detectors_fell_short(facts, options.detectors));
  add(why_no_read_was_stale(facts, options.detectors));
  if (options.detectors.races) add(note_on_objects_built_by_hand(facts));
  add(why_too_short(facts, result));
  return objections;
}

std::optional<std::string> note_on_unraced_counters(const RunFacts& facts,
                                                    const RunTotals& totals) {
  const std::string counters = totals.untested_concurrently();
  if (!facts.concurrent || counters.empty()) return std::nullopt;
  return "not tested concurrently, since their counters rose only in the set-up or on one "
         "thread: " +
         counters;
}

std::optional<std::string> note_on_roomy_instance(const RunFacts& facts, const Coverage& coverage) {
  constexpr std::uint64_t roomy = 256 * 1024;  // tens of thousands of slots
  // Coverage cannot tell what ran in code without hooks.
  if (facts.controlled.built_bytes < roomy || !facts.unhooked_parts.empty() ||
      coverage_gaps(coverage, Shortfall::never_ran).empty())
    return std::nullopt;
  return "it is large when it is built, and some of its lines never ran. If those run only once it "
         "fills up, have the adapter construct it smaller";
}

/// What `--strict` objects to.
std::optional<std::string> first_gap(const RunFacts& facts, const RunResult& result) {
  if (auto unraced = note_on_unraced_counters(facts, result.totals)) return unraced;
  if (auto idle = note_on_idle_counters(result.totals)) return idle;
  if (auto by_hand = note_on_objects_built_by_hand(facts)) return by_hand;
  return facts.concurrent ? unraced_synchronisation(result.coverage) : std::nullopt;
}

std::string_view what_order_hides(const DetectorOptions& detectors) {
  if (detectors.memory_models() == memory_models::sequential) return "races";
  return detectors.races ? "races and stale reads" : "stale reads";
}

void add_caveats(const RunFacts& facts, RunResult& result) {
  if (auto unraced = note_on_unraced_counters(facts, result.totals))
    result.notes.push_back(std::move(*unraced));
  if (!facts.unhooked_parts.empty() && facts.own_work != OwnWork::unhooked)
    result.notes.push_back(note_on_unhooked_parts(facts));
  if (auto by_hand = note_on_objects_built_by_hand(facts); by_hand && !result.detectors.races)
    result.notes.push_back(std::move(*by_hand));
  if (auto machines = note_on_machines(facts, result.detectors))
    result.notes.push_back(std::move(*machines));
  if (auto roomy = note_on_roomy_instance(facts, result.coverage))
    result.notes.push_back(std::move(*roomy));
  if (auto buffering = note_on_load_buffering(facts)) result.notes.push_back(std::move(*buffering));
  if (!facts.controlled.unseen_library.empty()) {
    result.notes.push_back(
        fmt::format("{} is not instrumented, so calls into it were taken to order the threads that "
                    "made them, which may hide {}",
                    facts.controlled.unseen_library, what_order_hides(result.detectors)));
  }
  if (facts.controlled.longest_sleep > 0) {
    result.notes.push_back(fmt::format(
        "a thread of its own waits with a timeout of {} s, and no controlled round lets so long a "
        "timeout expire while other threads can run",
        (facts.controlled.longest_sleep + 500) / 1000));
  }
  const bool used_real_threads = result.totals.rounds > facts.controlled.rounds;
  if (facts.concurrent && used_real_threads && facts.one_core)
    result.notes.emplace_back("with one core, real threads took turns and never ran in parallel");
}

std::string note_on_exhaustive(const RunResult& result) {
  const std::string bound = counted(result.preemptions, "preemption");
  return fmt::format(
      "{}{}. {}",
      result.totals.scenarios_exhausted > 0
          ? "exhaustive tried the orders of atomic operations, locks and waits with up to " + bound
          : "exhaustive did not complete its bound of " + bound + " on any scenario",
      result.totals.spins_cut > 0 ? ", and made a thread give way where it seemed to spin" : "",
      exhaustive_limit);
}

}  // namespace

bool RunFacts::never_switched() const {
  return concurrent && controlled.rounds >= rounds_to_expect_overlap && controlled.overlapped == 0;
}

void assess(const RunFacts& facts, const RunOptions& options, RunResult& result) {
  std::vector<std::string> objections = objections_to(facts, options, result);
  if (const auto gap = first_gap(facts, result); gap && options.strict && objections.empty())
    objections.push_back("nothing failed, but under --strict this is no pass: " + *gap);
  if (result.verdict == RunVerdict::pass && !objections.empty()) {
    result.verdict = RunVerdict::unknown;
    result.message = objections.front();
    result.notes.insert(result.notes.end(), objections.begin() + 1, objections.end());
  } else if (!facts.schedulers_lost.empty()) {
    result.notes.push_back(facts.schedulers_lost);
  }
  add_caveats(facts, result);
}

void note_hindrances(const RunFacts& facts, RunResult& result) {
  if (!facts.schedulers_lost.empty()) result.notes.push_back(facts.schedulers_lost);
  if (!facts.unhooked_parts.empty()) result.notes.push_back(note_on_unhooked_parts(facts));
  if (auto by_hand = note_on_objects_built_by_hand(facts)) result.notes.push_back(*by_hand);
}

std::optional<std::string> note_on_idle_counters(const RunTotals& totals) {
  const std::string idle = totals.untested();
  if (idle.empty()) return std::nullopt;
  return "not tested, since their counters stayed at 0: " + idle;
}

std::vector<std::string> summary_notes(const RunResult& result) {
  const RunTotals& totals = result.totals;
  std::vector<std::string> notes;
  if (!result.findings.empty() || totals.rounds == 0) return notes;
  if (totals.undecided > 0) notes.emplace_back("the checker could not decide some of the rounds");
  if (totals.most_threads == 1)
    notes.emplace_back("there was one thread, so no operation ran beside another");
  if (totals.rounds_under(*schedulers::exhaustive) > 0) notes.push_back(note_on_exhaustive(result));
  if (auto idle = note_on_idle_counters(totals)) notes.push_back(std::move(*idle));
  return notes;
}

}  // namespace hindsight
