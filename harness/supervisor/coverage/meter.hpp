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

/// What the workers of one stage marked.
struct StageMarks {
  struct Gain {
    Mark mark;                          ///< Its place is an address in the library's file.
    std::chrono::duration<double> age;  ///< When the stage ended.
  };

  std::map<std::string, std::vector<Gain>> gains;  ///< By library.
  /// By library, the places that used a memory order weaker than seq_cst.
  std::map<std::string, std::set<std::uint64_t>> weak_places;
  std::uint64_t frees = 0;
  bool lost = false;

  /// Call it as the stage ends.
  void add(const CoverageRecord& record);
};

class CoverageMeter {
 public:
  /// `spent` is the run's time at the end of the stage. Returns whether the stage was the first to
  /// run some place, or to race it.
  bool add(const StageMarks& stage, std::chrono::duration<double> spent);

  /// Reads the libraries. `seconds` is how long the whole run took.
  [[nodiscard]] Coverage measure(double seconds, SourceFiles sources) const;

  /// How many lines used a memory order weaker than seq_cst in an operation. Where lines are not
  /// known, each call to a hook counts as one.
  [[nodiscard]] std::size_t count_weak_places() const;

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
  std::map<std::string, std::set<std::uint64_t>> weak_places_;
  std::uint64_t frees_ = 0;
  bool lost_ = false;
};

}  // namespace hindsight
