// Gathers the places that a run's workers have marked, and turns them into lines at its end.
#pragma once

#include <chrono>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "harness/supervisor/coverage/coverage.hpp"
#include "harness/supervisor/explain/source_files.hpp"

namespace hindsight {

/// By library, and by the addresses in its file of each load and store, whether the store is
/// conditional: see CoverageRecord::UnorderedPair.
using UnorderedPairs =
    std::map<std::string, std::map<std::pair<std::uint64_t, std::uint64_t>, bool>>;

/// What the workers of one stage marked.
struct StageMarks {
  struct Gain {
    Mark mark;                          ///< Its place is an address in the library's file.
    std::chrono::duration<double> age;  ///< When the stage ended.
  };

  std::map<std::string, std::vector<Gain>> gains;  ///< By library.
  UnorderedPairs unordered_pairs;
  std::vector<CoverageRecord::LoadVerdict> load_verdicts;  ///< By StrongerOrder::place.
  bool ran_assembly = false;
  std::uint64_t frees = 0;
  bool lost = false;

  /// Call it as the stage ends.
  void add(const CoverageRecord& record);
};

class CoverageMeter {
 public:
  /// `spent` is the run's time at the end of the stage.
  void add(const StageMarks& stage, std::chrono::duration<double> spent);

  /// Reads the libraries. `seconds` is how long the whole run took.
  [[nodiscard]] Coverage measure(double seconds, SourceFiles sources) const;

  /// The lines of each load and later store that load buffering could swap, as in "ring.c:36".
  [[nodiscard]] std::set<std::pair<std::string, std::string>> unordered_lines(
      SourceFiles sources) const;

 private:
  /// How far some code has got, and the seconds at which it first ran and was first raced.
  struct Progress {
    Reach reach = Reach::none;
    double first_ran = 0;
    double first_raced = 0;

    void add(const Progress& more);
  };
  using Places = std::map<std::uint64_t, Progress>;
  using LineProgress = std::map<Coverage::FileAndLine, Progress>;

  /// Returns why it could not, or nothing.
  static std::string add_lines(const std::string& library, const Places& places,
                               SourceFiles& sources, Coverage& coverage, LineProgress& progress);

  std::map<std::string, Places> libraries_;
  UnorderedPairs unordered_pairs_;
  std::uint64_t frees_ = 0;
  bool lost_ = false;
};

}  // namespace hindsight
