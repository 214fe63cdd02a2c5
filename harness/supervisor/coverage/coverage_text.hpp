// Coverage in words, for the terminal, JUnit and a campaign's page.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/supervisor/coverage/coverage.hpp"

namespace hindsight {

struct CoverageRow {
  std::string_view label;
  std::string text;  ///< Printable.
};

/// The counts and the most important gaps, or why there are none. Empty if nothing was tried.
std::vector<CoverageRow> coverage_rows(const Coverage& coverage);

/// Whether any block was freed while threads ran. It holds only if there were controlled rounds.
std::string frees_text(const Coverage& coverage);

/// All of the above, each as "label: text".
std::vector<std::string> coverage_lines(const Coverage& coverage);

/// Names the synchronising lines that ran but never beside another thread, if there are any.
std::optional<std::string> unraced_synchronisation(const Coverage& coverage);

/// "tree.hpp:301" for each line of the gaps, the synchronising lines first.
std::vector<std::string> places_in(const std::vector<CoverageGap>& gaps);

}  // namespace hindsight
