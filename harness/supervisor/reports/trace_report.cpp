#include "harness/supervisor/reports/trace_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t widest_thread = 16;
constexpr std::size_t widest_function = 36;
constexpr std::size_t widest_place = 32;
/// A longer text is shown whole, but does not push the other rows' source to the right.
constexpr std::size_t widest_aligned_text = 48;
constexpr std::size_t longest_text = 200;

/// `text` cut to `width` bytes, and so to no more columns.
std::string cut_to(const std::string& text, std::size_t width) {
  return text.size() <= width ? text : abbreviated(text, width - std::min<std::size_t>(width, 3));
}

std::string end_of(const std::string& text, std::size_t width) {
  return text.size() <= width ? text : printable("..." + text.substr(text.size() - width + 3));
}

std::string source_of(const Frame& frame, const SourceLines& sources) {
  const auto file = sources.find(frame.file);
  if (file == sources.end() || !file->second.contains(frame.line)) return {};
  return source_text(file->second.at(frame.line));
}

std::string place_text(const Frame& frame) {
  return end_of(printable(frame.place()), widest_place);
}

std::string function_text(const Frame& frame) {
  return end_of(printable(without_outer_scopes(frame.function)), widest_function);
}

std::string step_text(const TraceRow& row) {
  return cut_to(printable(row.text), longest_text) + (row.at_fault ? "  <==" : "");
}

/// Adds as much of the source as there is room for.
std::string with_source(std::string line, std::size_t column, const std::string& source,
                        const ReportStyle& style) {
  constexpr std::size_t least_useful = 16;
  column = std::max(column, line.size() + 2);
  if (source.empty() || (style.columns && column + least_useful > *style.columns)) return line;
  line.resize(column, ' ');
  const std::string text = "| " + source;
  return line + style.palette.paint(Tone::faint,
                                    style.columns ? cut_to(text, *style.columns - column) : text);
}

struct ColumnWidths {
  std::size_t thread = 0;
  std::size_t function = 0;
  std::size_t place = 0;
  std::size_t text = 0;

  explicit ColumnWidths(const std::vector<TraceRow>& rows) {
    for (const TraceRow& row : rows) {
      thread = std::max(thread, std::min(printable(row.thread).size(), widest_thread));
      if (row.frame.file.empty()) continue;
      function = std::max(function, function_text(row.frame).size());
      place = std::max(place, place_text(row.frame).size());
      text = std::max(text, std::min(step_text(row).size(), widest_aligned_text));
    }
  }
};

std::string rows_text(const std::vector<TraceRow>& rows, const SourceLines& sources,
                      const ReportStyle& style) {
  const ColumnWidths widths(rows);
  std::string text;
  const std::string* last_thread = nullptr;
  for (const TraceRow& row : rows) {
    const bool switched = last_thread == nullptr || *last_thread != row.thread;
    last_thread = &row.thread;
    const std::string lead = fmt::format(
        "  {:{}}  ", switched ? cut_to(printable(row.thread), widest_thread) : "", widths.thread);
    if (row.frame.file.empty()) {
      text += lead + style.palette.paint(Tone::strong, step_text(row)) + "\n";
      continue;
    }
    const std::string start = fmt::format("{}  {:{}}  {:{}}  ", lead, function_text(row.frame),
                                          widths.function, place_text(row.frame), widths.place);
    text += with_source(start + step_text(row), start.size() + widths.text + 2,
                        source_of(row.frame, sources), style) +
            "\n";
  }
  return text;
}

}  // namespace

std::string interleaving_text(const Explanation& explanation, const ReportStyle& style) {
  const bool has_all = !explanation.all_rows.empty();
  if (style.trace == TraceDetail::full && has_all)
    return rows_text(explanation.all_rows, explanation.sources, style) + "\n";
  std::string text = rows_text(explanation.rows, explanation.sources, style);
  if (explanation.left_out > 0) {
    const bool is_one = explanation.left_out == 1;
    const std::string remark =
        fmt::format("({} {} left out; {} shows {})", counted(explanation.left_out, "other step"),
                    is_one ? "is" : "are", has_all ? "--trace full" : "'replay --trace full'",
                    is_one ? "it" : "them");
    text += "  " + style.palette.paint(Tone::faint, remark) + "\n";
  }
  return text.empty() ? text : text + "\n";
}

std::string stacks_text(const Explanation& explanation, const ReportStyle& style) {
  std::string text;
  for (const ThreadStack& stack : explanation.stacks) {
    const std::size_t most =
        style.trace == TraceDetail::full ? stack.frames.size() : explanation.brief_stack_depth();
    const std::span frames = std::span(stack.frames).first(std::min(stack.frames.size(), most));
    std::size_t function_width = 0;
    std::size_t place_width = 0;
    for (const Frame& frame : frames) {
      function_width = std::max(function_width, function_text(frame).size());
      place_width = std::max(place_width, place_text(frame).size());
    }
    text += fmt::format("  {}:\n", cut_to(printable(stack.heading()), 64));
    for (const Frame& frame : frames) {
      const std::string line =
          fmt::format("    {:{}}  {}", function_text(frame), function_width, place_text(frame));
      text += with_source(line, function_width + place_width + 8,
                          source_of(frame, explanation.sources), style) +
              "\n";
    }
  }
  return text.empty() ? text : text + "\n";
}

}  // namespace hindsight
