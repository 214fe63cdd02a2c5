#include "harness/supervisor/reports/thread_timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <tuple>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"
#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

constexpr std::size_t label_width = 13;
constexpr std::size_t most_operations = 24;
constexpr std::string_view mark = " <<";

struct Bar {
  const Operation* op;
  std::string text;
  std::size_t first = 0;
  std::size_t last = 0;
};

/// Gives each end of each bar the first column that keeps the order and leaves room for the text.
std::size_t lay_out(std::vector<Bar>& bars) {
  std::vector<std::tuple<bool, Time, bool, Bar*>> ends;  // the unfinished ones end last
  for (Bar& bar : bars) {
    ends.emplace_back(false, bar.op->call, false, &bar);
    ends.emplace_back(bar.op->pending, bar.op->ret, true, &bar);
  }
  std::sort(ends.begin(), ends.end());
  std::size_t column = 0;
  for (const auto& [pending, time, is_return, bar] : ends) {
    if (is_return) {
      column = bar->last = std::max(column, bar->first + bar->text.size() + 3);
    } else {
      bar->first = column;
    }
    column += 2;
  }
  return column;
}

std::string drawn(const Bar& bar) {
  return fmt::format("|{:-^{}}{}", " " + bar.text + " ", bar.last - bar.first - 1,
                     bar.op->pending ? '>' : '|');
}

std::string timeline_row(std::string_view label, const std::string& content) {
  return fmt::format("  {:{}}{}\n", label, label_width - 2, content);
}

/// Empty if a thread's own calls overlap, which no run records.
std::optional<std::string> thread_rows(const History& history, const std::vector<Bar>& bars,
                                       const Operation* marked, Palette palette) {
  std::map<Atom, std::pair<std::string, std::size_t>> rows;  // each with its width so far
  for (const Bar& bar : bars) {
    auto& [row, width] = rows[bar.op->thread];
    if (bar.first < width) return std::nullopt;
    row.append(bar.first - width, ' ')
        .append(bar.op == marked ? palette.paint(Tone::bad, drawn(bar)) : drawn(bar));
    width = bar.last + 1;
  }
  std::string text;
  for (const auto& [thread, row] : rows)
    text += timeline_row("thread " + history.atoms.display(thread), row.first);
  return text;
}

/// Adds a row such as "258 calls (insert 255, erase 3), keys 2 to 256", unless the set-up is short.
/// Returns how many operations that stands for: those before any that failed.
std::size_t summarise_long_setup(const History& history, const Operation* marked,
                                 std::vector<std::string>& rows) {
  constexpr std::size_t longest_listed = 12;
  std::map<OpKind, std::uint64_t> counts;
  std::set<std::int64_t> keys;
  std::size_t length = 0;
  for (const Operation& op : history.operations) {
    const std::optional<std::int64_t> key = history.atoms.as_integer(op.key);
    if (history.atoms.as_string(op.thread) != setup_thread || &op == marked || op.pending || !key)
      break;
    ++counts[op.kind];
    keys.insert(*key);
    ++length;
  }
  if (length <= longest_listed) return 0;
  std::vector<std::string> kinds;
  kinds.reserve(counts.size());
  for (const auto& [kind, count] : counts)
    kinds.push_back(fmt::format("{} {}", history.model->signature(kind).name, with_commas(count)));
  rows.push_back(fmt::format("{} ({}), keys {} to {}", counted(length, "call"), joined(kinds, ", "),
                             *keys.begin(), *keys.rbegin()));
  return length;
}

}  // namespace

std::string long_setup_row(const History& history, const Operation* marked) {
  std::vector<std::string> rows;
  summarise_long_setup(history, marked, rows);
  return rows.empty() ? "" : timeline_row(setup_thread, rows.front());
}

std::optional<std::string> thread_timeline(const History& history, const Operation* marked,
                                           Palette palette) {
  std::vector<std::string> setup;
  const std::size_t summarised = summarise_long_setup(history, marked, setup);
  std::string closing;
  std::vector<Bar> bars;
  for (const Operation& op : std::span(history.operations).subspan(summarised)) {
    const auto name = history.atoms.as_string(op.thread);
    std::string text = describe(history, op);
    if (name && op.pending) text += " never returned";
    if (&op == marked) text += mark;
    if (name == setup_thread) {
      setup.push_back(&op == marked ? palette.paint(Tone::bad, text) : text);
    } else if (name != closing_thread) {
      bars.push_back({&op, text});
    } else if (&op == marked || op.pending) {
      closing = timeline_row(closing_thread, palette.paint(Tone::bad, text));
    }
    if (setup.size() + bars.size() > most_operations) return std::nullopt;
  }
  if (!history.initial.empty() || label_width + lay_out(bars) > report_width + 1)
    return std::nullopt;

  const std::optional<std::string> threads = thread_rows(history, bars, marked, palette);
  if (!threads) return std::nullopt;
  std::string text;
  for (const std::string& call : setup)
    text += timeline_row(text.empty() ? setup_thread : "", call);
  return text + *threads + closing;
}

}  // namespace hindsight
