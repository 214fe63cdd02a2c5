#include "harness/supervisor/reports/history_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <tuple>

#include "checkers/base/text.hpp"
#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_rows = 12;
constexpr const char* never_returned = " never returned";

using Rows = std::vector<const Operation*>;

std::string thread_label(const History& history, Atom thread) {
  const auto name = history.atoms.as_string(thread);
  if (name == setup_thread || name == closing_thread) return std::string(*name);
  return "thread " + history.atoms.display(thread);
}

std::string place_text(const Operation& op, Palette palette) {
  return op.line == 0 ? "" : palette.paint(Tone::faint, fmt::format("   line {}", op.line));
}

/// Bars are drawn by the rank of their times, so that a long pause squeezes nothing.
class Bars {
 public:
  explicit Bars(const Rows& rows) {
    for (const Operation* op : rows) {
      moments_.emplace_back(op->call, false);
      if (!op->pending) moments_.emplace_back(op->ret, true);
    }
    std::sort(moments_.begin(), moments_.end());
    moments_.erase(std::unique(moments_.begin(), moments_.end()), moments_.end());
    scale_ = moments_.size() <= 12 ? 3 : (moments_.size() <= 18 ? 2 : 1);
  }

  [[nodiscard]] std::string draw(const Operation& op) const {
    std::string bar(moments_.size() * scale_ + 1, ' ');
    const std::size_t first = column(op.call, false);
    const std::size_t last = op.pending ? bar.size() - 1 : column(op.ret, true);
    bar.replace(first, last - first, last - first, '-');
    bar[first] = '|';
    bar[last] = op.pending ? '>' : '|';
    return bar;
  }

 private:
  [[nodiscard]] std::size_t column(Time time, bool is_return) const {
    const auto at = std::lower_bound(moments_.begin(), moments_.end(), std::pair(time, is_return));
    return static_cast<std::size_t>(at - moments_.begin()) * scale_;
  }

  std::vector<std::pair<Time, bool>> moments_;  // at equal times, calls come first
  std::size_t scale_ = 1;
};

/// Shows the rows that end last, and says how many it left out.
std::string timeline(const History& history, Rows rows, const Operation* marked,
                     const std::function<const char*(const Operation&)>& pending_note,
                     Palette palette) {
  const std::size_t left_out = rows.size() - std::min(rows.size(), most_rows);
  // A round that did not end is about its pending operations, and a witness about the others.
  const auto importance = [marked](const Operation& op) {
    return std::tuple(&op == marked, op.pending == (marked == nullptr), op.ret, &op);
  };
  std::sort(rows.begin(), rows.end(), [&](const Operation* a, const Operation* b) {
    return importance(*a) > importance(*b);
  });
  rows.resize(rows.size() - left_out);
  std::sort(rows.begin(), rows.end(), [](const Operation* a, const Operation* b) {
    return std::tie(a->call, a) < std::tie(b->call, b);
  });

  std::size_t label_width = 0;
  for (const Operation* op : rows) {
    label_width = std::max(label_width, thread_label(history, op->thread).size());
  }
  std::string text;
  if (left_out > 0) {
    text = palette.paint(Tone::faint,
                         fmt::format("  ({} not shown)", counted(left_out, "other operation"))) +
           "\n";
  }
  const Bars bars(rows);
  for (const Operation* op : rows) {
    std::string call = describe(history, *op);
    if (op->pending) call += pending_note(*op);
    if (op == marked) call = palette.paint(Tone::bad, fmt::format("{}   <<", call));
    text += fmt::format("  {:{}}   {} {}{}\n", thread_label(history, op->thread), label_width,
                        bars.draw(*op), call, place_text(*op, palette));
  }
  return text;
}

}  // namespace

std::string witness_timeline(const History& history, const Witness& witness, Palette palette) {
  const History& shown = witness.history;
  Rows rows;
  rows.reserve(shown.operations.size());
  for (const Operation& op : shown.operations) rows.push_back(&op);
  std::string text;
  for (const Entry& entry : shown.initial) {
    text = fmt::format("  Before these, {} {}.\n", describe_key(shown, entry.key),
                       describe_contents(shown, entry));
  }
  const auto pending_note = [&](const Operation& op) {
    const auto index = static_cast<std::size_t>(&op - shown.operations.data());
    return history.operations[witness.origins[index]].pending ? never_returned
                                                              : " at any time, or never";
  };
  return text + timeline(shown, rows, witness.impossible ? rows[*witness.impossible] : nullptr,
                         pending_note, palette);
}

std::string order_text(const History& history, const std::vector<std::size_t>& order,
                       Palette palette) {
  const std::size_t width = std::to_string(order.size()).size();
  std::string text;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const Operation& op = history.operations[order[i]];
    text += fmt::format("  {:>{}}  {}   {}{}{}\n", i + 1, width, thread_label(history, op.thread),
                        describe(history, op), op.pending ? never_returned : "",
                        place_text(op, palette));
  }
  return text;
}

std::string unfinished_timeline(const History& history, Palette palette) {
  Rows rows;
  rows.reserve(history.operations.size());
  for (const Operation& op : history.operations) rows.push_back(&op);
  return timeline(
      history, rows, nullptr, [](const Operation&) { return never_returned; }, palette);
}

}  // namespace hindsight
