// A failure's interleaving and its stacks, on a terminal. All of it is printable.
#pragma once

#include <optional>
#include <string>

#include "harness/supervisor/findings/explanation.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

struct ReportStyle {
  Palette palette;
  std::optional<std::size_t> columns;  ///< Source text is cut to fit these, if they are known.
  TraceDetail trace = TraceDetail::brief;

  static ReportStyle of(const Terminal& terminal, TraceDetail trace) {
    return {terminal.palette(), terminal.columns(), trace};
  }
};

// Each is empty, or ends with a blank line.
std::string interleaving_text(const Explanation& explanation, const ReportStyle& style);
std::string stacks_text(const Explanation& explanation, const ReportStyle& style);

}  // namespace hindsight
