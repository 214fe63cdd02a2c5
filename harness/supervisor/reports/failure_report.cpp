#include "harness/supervisor/reports/failure_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/reports/history_report.hpp"
#include "harness/supervisor/reports/thread_timeline.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t widest_place = 28;
constexpr std::size_t frames_shown = 6;

/// `text` cut to `width` bytes, and so to no more columns.
std::string cut_to(const std::string& text, std::size_t width) {
  return text.size() <= width ? text : abbreviated(text, width - std::min<std::size_t>(width, 3));
}

std::string source_of(const Frame& frame, const SourceLines& sources) {
  const auto file = sources.find(frame.file);
  if (file == sources.end() || !file->second.contains(frame.line)) return {};
  const std::string& line = file->second.at(frame.line);
  return printable(line.substr(std::min(line.find_first_not_of(" \t"), line.size())));
}

std::string place_text(const Frame& frame) {
  const std::string place = printable(frame.place());
  return place.size() <= widest_place
             ? place
             : printable("..." + place.substr(place.size() - widest_place + 3));
}

/// Adds as much of the source as there is room for.
std::string with_source(std::string line, std::size_t column, const std::string& source,
                        Palette palette) {
  constexpr std::size_t least_useful = 16;
  column = std::max(column, line.size() + 2);
  if (source.empty() || column + least_useful > report_width) return cut_to(line, report_width);
  line.resize(column, ' ');
  return line + palette.paint(Tone::faint, cut_to("| " + source, report_width - column));
}

std::string interleaving_text(const Explanation& explanation, Palette palette) {
  std::size_t thread_width = 0;
  std::size_t place_width = 0;
  std::size_t text_width = 0;
  for (const TraceRow& row : explanation.rows) {
    thread_width = std::max(thread_width, std::min<std::size_t>(printable(row.thread).size(), 16));
    if (row.frame.file.empty()) continue;
    place_width = std::max(place_width, place_text(row.frame).size());
    text_width = std::max(text_width, std::min<std::size_t>(row.text.size(), 36));
  }
  std::string text;
  const std::string* last_thread = nullptr;
  for (const TraceRow& row : explanation.rows) {
    const bool switched = last_thread == nullptr || *last_thread != row.thread;
    last_thread = &row.thread;
    const std::string lead =
        fmt::format("  {:{}}  ", switched ? cut_to(printable(row.thread), 16) : "", thread_width);
    if (row.frame.file.empty()) {
      text += lead +
              palette.paint(Tone::strong, cut_to(printable(row.text), report_width - lead.size())) +
              "\n";
      continue;
    }
    const std::string line = fmt::format("{}  {:{}}  {}", lead, place_text(row.frame), place_width,
                                         printable(row.text) + (row.at_fault ? "  <==" : ""));
    text += with_source(line, lead.size() + place_width + text_width + 6,
                        source_of(row.frame, explanation.sources), palette) +
            "\n";
  }
  return text.empty() ? text : text + "\n";
}

std::string stacks_text(const Explanation& explanation, Palette palette) {
  constexpr std::size_t source_column = 62;
  std::string text;
  for (const ThreadStack& stack : explanation.stacks) {
    text += fmt::format("  {}:\n", cut_to(printable(stack.heading()), 64));
    for (const Frame& frame :
         std::span(stack.frames).first(std::min(stack.frames.size(), frames_shown))) {
      const std::string function = printable(frame.function);
      const std::size_t scope = function.rfind("::", function.rfind("::") - 1);
      const std::string line =
          fmt::format("    {}  {}", place_text(frame),
                      scope < function.rfind("::") ? function.substr(scope + 2) : function);
      text +=
          with_source(line, source_column, source_of(frame, explanation.sources), palette) + "\n";
    }
  }
  return text.empty() ? text : text + "\n";
}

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

std::string timeline_text(const History& history, const std::optional<Witness>& witness,
                          Palette palette) {
  const Operation* marked = nullptr;
  if (witness && witness->impossible)
    marked = &history.operations.at(witness->origins.at(*witness->impossible));
  std::string text = thread_timeline(history, marked, palette).value_or("");
  if (text.empty())
    text = witness ? witness_timeline(history, *witness, palette)
                   : unfinished_timeline(history, palette);
  return text.empty() ? text : text + "\n";
}

}  // namespace

std::string failure_details(const SavedRound& round, const std::optional<Witness>& witness,
                            Palette palette) {
  const Failure& failure = round.failure.value();
  return fmt::format(
      "{}  {}\n\n{}{}{}", timeline_text(round.history, witness, palette),
      wrapped(as_sentence(printable_lines(witness ? witness->sentence : failure.message)), 2),
      interleaving_text(round.explanation, palette), stacks_text(round.explanation, palette),
      output_text(failure.output));
}

}  // namespace hindsight
