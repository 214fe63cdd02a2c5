#include "harness/supervisor/reports/thread_timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t least_label_width = 10;

struct Bar {
  std::string thread;
  std::string text;
  Instant from;
  Instant to;
  bool unfinished = false;
  bool is_marked = false;
  std::size_t first = 0;  ///< Columns.
  std::size_t last = 0;
};

/// Gives each end of each bar the first column that keeps the order and leaves room for the text.
std::size_t lay_out(std::vector<Bar>& bars) {
  std::vector<std::tuple<bool, Instant, bool, Bar*>> ends;  // the unfinished ones end last
  for (Bar& bar : bars) {
    ends.emplace_back(false, bar.from, false, &bar);
    ends.emplace_back(bar.unfinished, bar.to, true, &bar);
  }
  std::sort(ends.begin(), ends.end());
  std::size_t column = 0;
  for (const auto& [unfinished, instant, is_last, bar] : ends) {
    if (is_last) {
      column = bar->last = std::max(column, bar->first + bar->text.size() + 3);
    } else {
      bar->first = column;
    }
    column += 2;
  }
  return column;
}

std::string drawn(const Bar& bar, Palette palette) {
  const std::string text = fmt::format("|{:-^{}}{}", " " + bar.text + " ", bar.last - bar.first - 1,
                                       bar.unfinished ? '>' : '|');
  return bar.is_marked ? palette.paint(Tone::bad, text) : text;
}

/// By thread, and then in order.
std::vector<Bar> bars_of(const History& history, std::vector<const Operation*> operations,
                         const Operation* marked, const std::vector<BackgroundWork>& background) {
  std::ranges::stable_sort(operations, {},
                           [](const Operation* op) { return std::pair(op->thread, op->call); });
  std::vector<Bar> bars;
  bars.reserve(operations.size() + background.size());
  for (const Operation* op : operations) {
    bars.push_back({"thread " + history.atoms.display(op->thread),
                    describe(history, *op).append(op == marked ? impossible_mark : ""),
                    Instant::call_of(*op), Instant::return_of(*op), op->pending, op == marked});
  }
  for (const BackgroundWork& work : background)
    bars.push_back({work.thread, work.text(), work.first, work.last, work.unfinished});
  return bars;
}

}  // namespace

std::optional<std::string> thread_timeline(const History& history,
                                           const std::vector<const Operation*>& shown,
                                           const Operation* marked,
                                           const std::vector<BackgroundWork>& background,
                                           Palette palette) {
  std::vector<Bar> bars = bars_of(history, shown, marked, background);
  std::size_t label_width = least_label_width;
  for (const Bar& bar : bars) label_width = std::max(label_width, bar.thread.size());
  if (label_width + 2 + lay_out(bars) > report_width) return std::nullopt;

  std::string text;
  for (auto bar = bars.begin(); bar != bars.end();) {
    const std::string& thread = bar->thread;
    std::string row;
    for (std::size_t width = 0; bar != bars.end() && bar->thread == thread; ++bar) {
      if (bar->first < width) return std::nullopt;  // its calls overlap, which no run records
      row.append(bar->first - width, ' ').append(drawn(*bar, palette));
      width = bar->last + 1;
    }
    text += timeline_row(fmt::format("{:{}}", thread, label_width), row);
  }
  return text;
}

std::string timeline_row(std::string_view label, const std::string& content) {
  return fmt::format("  {:{}} {}\n", label, least_label_width, content);
}

}  // namespace hindsight
