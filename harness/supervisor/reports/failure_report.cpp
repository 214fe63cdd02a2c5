#include "harness/supervisor/reports/failure_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/reports/memory_order_report.hpp"
#include "harness/supervisor/reports/round_timeline.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

/// A sanitizer's report from its start, or else the last few lines.
std::string output_text(const std::string& output) {
  const std::vector<std::string> lines = lines_of(printable_lines(output));
  if (lines.empty()) return {};
  const auto report = std::find_if(lines.begin(), lines.end(), [](const std::string& line) {
    return line.find("Sanitizer: ") != std::string::npos;
  });
  const std::ptrdiff_t most = report != lines.end() ? 40 : 8;
  const auto first =
      report != lines.end() ? report : lines.end() - std::min(most, std::ssize(lines));
  std::string text = "  It printed:\n";
  std::for_each(first, first + std::min(most, lines.end() - first), [&](const std::string& line) {
    text += "    " + wrapped(abbreviated(line, 300), 4) + "\n";
  });
  return text + "\n";
}

std::string timeline_text(const SavedRound& round, const std::optional<Witness>& witness,
                          Palette palette) {
  const std::string text = round_timeline(round, witness, palette);
  return text.empty() ? text : text + "\n";
}

}  // namespace

std::string failure_details(const SavedRound& round, const std::optional<Witness>& witness,
                            const ReportStyle& style) {
  const Failure& failure = round.failure.value();
  const Explanation& explanation = round.explanation;
  std::string words = as_sentence(printable_lines(witness ? witness->sentence : failure.message));
  if (!explanation.cause.empty())
    words += "\n" + printable_lines(abbreviated(explanation.cause, 2000));
  return fmt::format("{}  {}\n\n{}{}{}{}", timeline_text(round, witness, style.palette),
                     wrapped(words, 2), interleaving_text(explanation, style),
                     stacks_text(explanation, style), output_text(failure.output),
                     advice_text(round, style.palette));
}

}  // namespace hindsight
