// Which of a structure's lines the controlled rounds ran, and which of those they raced.
//
// Only lines that call a hook can be seen to run. So a *line* here is one that accesses memory
// which may be shared, or synchronises, in code that the structure's operations can reach.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/stacks.hpp"

namespace hindsight {

struct CoveredLine {
  std::string function;
  bool synchronises = false;  ///< It has an atomic or volatile access, or uses a lock or the like.
  Reach reach = Reach::none;  ///< The best of all the copies that the compiler made of it.
};

/// None of its text is printable yet.
struct Coverage {
  using FileAndLine = std::pair<std::string, std::uint32_t>;

  std::map<FileAndLine, CoveredLine> lines;  ///< Empty if it was not measured.
  std::string why_unmeasured;                ///< Empty if it was, or if nothing was tried.
  std::uint64_t frees = 0;                   ///< Of blocks, beside another thread's operation.
  double last_gain = 0;  ///< The last second at which a line first ran, or was first raced.
  bool growing = false;  ///< That was in the last quarter of the run.

  [[nodiscard]] bool is_measured() const { return !lines.empty(); }
  [[nodiscard]] std::size_t count_at_least(Reach reach) const;

  void add_line(const FileAndLine& where, const CoveredLine& line);
  /// Adds another run's lines and frees. The sum has no `last_gain`, and is not `growing`.
  void add(const Coverage& more);
};

enum class Shortfall : std::uint8_t { never_ran, never_raced };

/// The lines of one function that have the same shortfall.
struct CoverageGap {
  std::string file;
  std::string function;
  /// Ascending, in runs that no other line of the coverage interrupts.
  std::vector<std::vector<std::uint32_t>> runs;
  std::size_t lines = 0;
  std::vector<std::uint32_t> synchronising;
};

/// The most important first: those that synchronise, and then the longest.
std::vector<CoverageGap> coverage_gaps(const Coverage& coverage, Shortfall shortfall);

}  // namespace hindsight
