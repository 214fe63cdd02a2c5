// What came of running one structure.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/supervisor/coverage/coverage.hpp"
#include "harness/supervisor/findings/finding.hpp"

namespace hindsight {

/// In order of precedence: the greatest of several decides the exit status.
enum class RunVerdict : std::uint8_t { pass, unknown, fail, error };

/// As JSON has them, in the order of RunVerdict.
inline constexpr std::array<std::string_view, 4> run_verdict_names{"pass", "unknown", "fail",
                                                                   "error"};

/// How many structures or jobs came to each verdict.
class VerdictCounts {
 public:
  void add(RunVerdict verdict) { ++counts_.at(static_cast<std::size_t>(verdict)); }
  void add(const VerdictCounts& more);

  [[nodiscard]] std::uint64_t of(RunVerdict verdict) const {
    return counts_.at(static_cast<std::size_t>(verdict));
  }
  [[nodiscard]] std::uint64_t total() const;
  /// A pass if there are none.
  [[nodiscard]] RunVerdict worst() const;
  /// "3 passed, 1 failed"
  [[nodiscard]] std::string text() const;

 private:
  std::array<std::uint64_t, run_verdict_names.size()> counts_{};
};

using NamedCounts = std::vector<std::pair<std::string, std::uint64_t>>;

/// Adds to the count of that name, which comes last if it is new.
void add_count(NamedCounts& counts, std::string_view name, std::uint64_t amount);

/// The sum of the workers' tallies and counters.
struct RunTotals : Sums<std::uint64_t>, Maxima<std::uint64_t> {
  NamedCounts counters;
  std::set<std::string> rose_alone;         ///< Counters that rose with one client, as in a set-up.
  std::set<std::string> rose_concurrently;  ///< Those that rose with several.
  std::string unseen_library;               ///< See Tally.

  // Of exhaustive searches.
  std::uint64_t scenarios_exhausted = 0;
  std::uint64_t bounds_done = 0;  ///< On the scenario that got furthest without being exhausted.
  std::uint64_t spins_cut = 0;

  static RunTotals of(const SharedRecord& shared);
  void add(const RunTotals& more);
  [[nodiscard]] std::uint64_t rounds_under(const SchedulerKind& scheduler) const {
    return by_scheduler.at(index_of(&scheduler));
  }
  /// Of those that have had any.
  [[nodiscard]] NamedCounts rounds_by_scheduler() const;
  /// The counters that stayed at 0, with commas between. Printable.
  [[nodiscard]] std::string untested() const;

  /// Likewise, those that rose in operations, but never while there were several clients.
  [[nodiscard]] std::string untested_concurrently() const;

  /// Why finding nothing would be no pass. `concurrent`: the rounds were meant to have several
  /// threads.
  [[nodiscard]] std::optional<std::string> why_inconclusive(bool concurrent) const;
};

struct RunResult {
  std::string structure;
  RunVerdict verdict = RunVerdict::pass;
  std::string message;  ///< Why it is not a pass. Not yet printable.
  std::string method;   ///< The workload, or what a replay did.
  std::uint64_t seed = 0;
  double seconds = 0;
  RunTotals totals;
  std::uint32_t preemptions = 0;  ///< The bound of any exhaustive search.
  DetectorOptions detectors;
  std::vector<std::string> notes;        ///< What else the reader should know. Not yet printable.
  std::vector<std::string> not_offered;  ///< Its model's operations that the structure lacks.
  Coverage coverage;                     ///< A failure has none.
  const Model* model = nullptr;          ///< Null if nothing ran.

  /// Empty unless it failed. The one on the plainest machine comes first. `message` and `notes`
  /// include those of the first.
  std::vector<Finding> findings;
  bool kept_going = false;  ///< So each is a distinct fault.
};

}  // namespace hindsight
