#include "harness/supervisor/reports/history_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "checkers/base/text.hpp"
#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

constexpr const char* never_returned = " never returned";

struct Row {
  std::string thread;
  std::string text;
  Instant first;
  Instant last;
  bool unfinished = false;
};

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
  explicit Bars(const std::vector<Row>& rows) {
    for (const Row& row : rows) {
      instants_.push_back(row.first);
      if (!row.unfinished) instants_.push_back(row.last);
    }
    std::sort(instants_.begin(), instants_.end());
    instants_.erase(std::unique(instants_.begin(), instants_.end()), instants_.end());
    scale_ = instants_.size() <= 12 ? 3 : (instants_.size() <= 18 ? 2 : 1);
  }

  [[nodiscard]] std::string draw(const Row& row) const {
    std::string bar(instants_.size() * scale_ + 1, ' ');
    const std::size_t first = column(row.first);
    const std::size_t last = row.unfinished ? bar.size() - 1 : column(row.last);
    bar.replace(first, last - first, last - first, '-');
    bar[first] = '|';
    bar[last] = row.unfinished ? '>' : '|';
    return bar;
  }

 private:
  [[nodiscard]] std::size_t column(Instant instant) const {
    const auto at = std::lower_bound(instants_.begin(), instants_.end(), instant);
    return static_cast<std::size_t>(at - instants_.begin()) * scale_;
  }

  std::vector<Instant> instants_;
  std::size_t scale_ = 1;
};

Row operation_row(const History& history, const Operation& op, bool is_marked, Palette palette,
                  std::string call = {}) {
  if (call.empty()) call = describe(history, op) + (op.pending ? never_returned : "");
  if (is_marked) call = palette.paint(Tone::bad, call + "   <<");
  return {thread_label(history, op.thread), call + place_text(op, palette), Instant::call_of(op),
          Instant::return_of(op), op.pending};
}

void sort_by_call(std::vector<const Operation*>& operations) {
  std::ranges::sort(operations, {}, [](const Operation* op) { return std::pair(op->call, op); });
}

/// As many as `room`, in order of call: those of the highest `rank`, and among those the last.
template <class Rank>
std::vector<const Operation*> most_telling(const History& history, std::size_t room,
                                           const Rank& rank) {
  std::vector<const Operation*> chosen;
  chosen.reserve(history.operations.size());
  for (const Operation& op : history.operations) chosen.push_back(&op);
  std::ranges::sort(chosen, std::greater(),
                    [&](const Operation* op) { return std::tuple(rank(*op), op->ret, op); });
  chosen.resize(std::min(chosen.size(), room));
  sort_by_call(chosen);
  return chosen;
}

std::string left_out_line(std::size_t count, std::string_view noun, Palette palette) {
  if (count == 0) return "";
  return palette.paint(Tone::faint, "  (" + counted(count, noun) + " not shown)") + "\n";
}

/// The rows of a timeline, and a note that goes before the row at `note_place`.
struct Chart {
  std::vector<Row> rows;
  std::string note;
  std::ptrdiff_t note_place = 0;

  /// Adds a row for each numbered thread that has none, from its first call to its last return.
  void add_other_threads(const History& history, Palette palette) {
    constexpr std::size_t most_other_threads = 8;
    std::map<Atom, std::pair<Row, std::size_t>> threads;  // each with how many calls it made
    for (const Operation& op : history.operations) {
      if (!history.atoms.as_integer(op.thread)) continue;
      auto& [row, calls] = threads[op.thread];
      const Instant call = Instant::call_of(op);
      const Instant end = op.pending ? call : Instant::return_of(op);
      if (calls++ == 0) row = {thread_label(history, op.thread), "", call, end};
      row.first = std::min(row.first, call);
      row.last = std::max(row.last, end);
      row.unfinished = row.unfinished || op.pending;
    }
    std::size_t others = 0;
    for (auto& [thread, summary] : threads) {
      auto& [row, calls] = summary;
      if (std::ranges::count(rows, row.thread, &Row::thread) > 0) continue;
      row.text = palette.paint(Tone::faint, "(" + counted(calls, "call") + ")");
      if (++others <= most_other_threads) rows.push_back(row);
    }
    note += left_out_line(others - std::min(others, most_other_threads), "other thread", palette);
  }

  /// The `background` comes last.
  [[nodiscard]] std::string text(const std::vector<BackgroundWork>& background) const {
    std::vector<Row> all = rows;
    for (const BackgroundWork& work : background)
      all.push_back({work.thread, work.text(), work.first, work.last, work.unfinished});
    std::size_t width = 0;
    for (const Row& row : all) width = std::max(width, row.thread.size());
    const Bars bars(all);
    std::vector<std::string> lines;
    lines.reserve(all.size() + 1);
    for (const Row& row : all)
      lines.push_back(
          fmt::format("  {:{}}   {} {}\n", row.thread, width, bars.draw(row), row.text));
    lines.insert(lines.begin() + note_place, note);
    return joined(lines, "");
  }
};

Chart operation_chart(const History& history, std::vector<const Operation*> operations,
                      const Operation* marked, Palette palette) {
  sort_by_call(operations);
  Chart chart;
  for (const Operation* op : operations)
    chart.rows.push_back(operation_row(history, *op, op == marked, palette));
  return chart;
}

Chart witness_chart(const History& history, const Witness& witness, Palette palette) {
  const History& part = witness.history;
  const auto origin_of = [&](const Operation& op) {
    return witness.origins[static_cast<std::size_t>(&op - part.operations.data())];
  };
  const Operation* marked = witness.impossible ? &part.operations[*witness.impossible] : nullptr;
  std::vector<const Operation*> context;
  for (const std::size_t index : witness.context()) context.push_back(&history.operations[index]);
  sort_by_call(context);
  const std::vector<const Operation*> members =
      most_telling(part, most_timeline_rows - context.size(), [&](const Operation& op) {
        return std::tuple(&op == marked, std::ranges::count(witness.named, origin_of(op)),
                          !op.pending);
      });

  std::vector<Row> rows;
  const auto add_context = [&](bool is_later) {
    for (const Operation* op : context) {
      if ((marked != nullptr && op->call > marked->ret) == is_later)
        rows.push_back(
            operation_row(has_parts(history, *op) ? history : part, *op, false, palette));
    }
  };
  add_context(false);
  const auto first_member = std::ssize(rows);
  std::set<std::size_t> drawn;  // a multi-key operation may have several parts among the members
  for (const Operation* op : members) {
    if (!drawn.insert(origin_of(*op)).second) continue;
    std::string call =
        describe_member(history, witness, static_cast<std::size_t>(op - part.operations.data()));
    if (op->pending)
      call +=
          history.operations[origin_of(*op)].pending ? never_returned : " at any time, or never";
    rows.push_back(operation_row(part, *op, op == marked, palette, std::move(call)));
  }
  add_context(true);

  std::string before_members;
  if (!part.initial.empty())
    before_members = fmt::format("  Before {}, {}.\n", first_member > 0 ? "those below" : "these",
                                 describe_start(part));
  const std::size_t left_out = part.operations.size() - members.size();
  return {std::move(rows), before_members + left_out_line(left_out, "other operation", palette),
          first_member};
}

}  // namespace

std::string witness_timeline(const History& history, const Witness& witness, Palette palette) {
  return witness_chart(history, witness, palette).text({});
}

std::string round_witness_timeline(const History& history, const Witness& witness,
                                   const std::vector<BackgroundWork>& background, Palette palette) {
  Chart chart = witness_chart(history, witness, palette);
  chart.add_other_threads(history, palette);
  return chart.text(background);
}

std::string unfinished_timeline(const History& history,
                                const std::vector<BackgroundWork>& background, Palette palette) {
  // The last few of very many finished calls say little, so they get half of the rows.
  const auto pending =
      static_cast<std::size_t>(std::ranges::count(history.operations, true, &Operation::pending));
  const std::size_t room = history.operations.size() > 1000
                               ? std::clamp(pending, most_timeline_rows / 2, most_timeline_rows)
                               : most_timeline_rows;
  const std::vector<const Operation*> shown =
      most_telling(history, room, [](const Operation& op) { return op.pending; });
  Chart chart = operation_chart(history, shown, nullptr, palette);
  chart.note = left_out_line(history.operations.size() - shown.size(), "other operation", palette);
  chart.add_other_threads(history, palette);
  return chart.text(background);
}

std::string operation_timeline(const History& history,
                               const std::vector<const Operation*>& operations,
                               const Operation* marked,
                               const std::vector<BackgroundWork>& background, Palette palette) {
  return operation_chart(history, operations, marked, palette).text(background);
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
  const std::size_t left_out = history.operations.size() - order.size();
  if (left_out == 0) return text;
  return text + fmt::format("  This order leaves out {} that never returned.\n",
                            counted(left_out, "call"));
}

}  // namespace hindsight
