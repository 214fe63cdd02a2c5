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
  const std::string option = detectors.option_that_needs_control();
  if (!option.empty() && !facts.control_works)
    return fmt::format("{} needs controlled threads, and real ones gave no wrong result", option);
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

/// What the run should have tested and did not, apart from the notes that it has already.
std::vector<std::string> gaps_in(const RunFacts& facts, const RunTotals& totals) {
  std::vector<std::string> gaps;
  if (facts.time_ran_out && facts.main.rounds < few_rounds &&
      facts.main.operations < few_operations) {
    gaps.push_back(fmt::format(
        "the time ran out after fewer than {} rounds{}, so little was tested; give it more --time",
        few_rounds, facts.concurrent ? " with several threads" : ""));
  }
  if (facts.concurrent && facts.controlled.rounds >= rounds_to_expect_overlap &&
      facts.controlled.overlapped == 0) {
    gaps.emplace_back(
        "no controlled round could switch threads inside an operation, so those rounds tested "
        "nothing concurrent. If the structure is in a library, give its sources after '--'");
  }
  if (const std::string counters = totals.untested_concurrently();
      facts.concurrent && !counters.empty()) {
    gaps.push_back(
        "not tested concurrently, since their counters rose only in the set-up or on one thread: " +
        counters);
  }
  if (!facts.controlled.hidden_ordering.empty()) {
    gaps.push_back(fmt::format(
        "--weak-memory made no read stale, since the plug-in has {}, and that may order threads "
        "where no hook sees it",
        facts.controlled.hidden_ordering));
  }
  return gaps;
}

std::string_view what_order_hides(const DetectorOptions& detectors) {
  if (!detectors.weak_memory) return "races";
  return detectors.races ? "races and stale reads" : "stale reads";
}

void add_caveats(const RunFacts& facts, RunResult& result) {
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

void assess(const RunFacts& facts, const RunOptions& options, RunResult& result) {
  std::vector<std::string> gaps = gaps_in(facts, result.totals);
  result.notes.insert(result.notes.end(), gaps.begin(), gaps.end());
  add_caveats(facts, result);
  if (result.verdict != RunVerdict::pass) return;

  if (!facts.schedulers_lost.empty()) gaps.push_back(facts.schedulers_lost);
  if (auto idle = note_on_idle_counters(result.totals)) gaps.push_back(std::move(*idle));
  if (auto unraced = unraced_synchronisation(result.coverage); unraced && facts.concurrent)
    gaps.push_back(std::move(*unraced));
  std::optional<std::string> objection = result.totals.why_inconclusive(facts.concurrent);
  if (!objection) objection = why_detectors_fell_short(facts, options.detectors);
  if (!objection && options.strict && !gaps.empty())
    objection = "nothing failed, but under --strict this is no pass: " + gaps.front();
  if (!objection) return;
  result.verdict = RunVerdict::unknown;
  result.message = std::move(*objection);
}

std::optional<std::string> note_on_idle_counters(const RunTotals& totals) {
  const std::string idle = totals.untested();
  if (idle.empty()) return std::nullopt;
  return "not tested, since their counters stayed at 0: " + idle;
}

std::vector<std::string> summary_notes(const RunResult& result) {
  const RunTotals& totals = result.totals;
  std::vector<std::string> notes;
  if (result.failed_round || totals.rounds == 0) return notes;
  if (totals.undecided > 0) notes.emplace_back("the checker could not decide some of the rounds");
  if (totals.most_threads == 1)
    notes.emplace_back("there was one thread, so no operation ran beside another");
  if (totals.rounds_under(*schedulers::exhaustive) > 0) notes.push_back(note_on_exhaustive(result));
  if (auto idle = note_on_idle_counters(totals)) notes.push_back(std::move(*idle));
  return notes;
}

}  // namespace hindsight
