#include "harness/supervisor/explain/narration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "checkers/base/text.hpp"
#include "harness/supervisor/explain/object_names.hpp"

namespace hindsight {
namespace {

/// Of a longer run of steps, only the last from each source line is shown, with these last few,
/// which are next to the switch or the fault.
constexpr std::size_t longest_whole_run = 14;
constexpr std::size_t last_steps_kept = 4;
constexpr std::size_t most_trace_rows = 120;

/// One call or one step of maintenance, or all that a thread does outside those.
struct Episode {
  const Operation* operation = nullptr;
  std::size_t first = 0;  ///< Indexes of events.
  std::size_t last = 0;
  std::size_t events = 0;
  bool is_maintenance = false;
  bool has_culprit = false;

  [[nodiscard]] bool interrupted() const { return last - first + 1 != events; }
};

/// A row that is yet to be worded, so that objects are numbered only if they are shown.
struct Line {
  enum class Kind : std::uint8_t { whole, opening, step, closing, spin, thinned, gap };
  Kind kind;
  std::size_t event;
  std::size_t count = 0;  ///< Of the steps or rows that it stands for.
};

class Narration {
 public:
  explicit Narration(const SavedRound& round)
      : round_(round),
        kind_(round.failure.value().kind),
        trace_(round.trace.value()),
        culprits_(insert_reported(trace_)),
        sources_(round.origin && round.origin->plugin.built_in()),
        names_(trace_, sources_) {
    for (std::size_t i = 0; i < trace_.events.size(); ++i) {
      if (trace_.events[i].kind == EventKind::suspend && kind_ == FailureKind::blocked)
        culprits_.insert(i);
    }
  }

  Explanation explain() {
    find_episodes();
    Explanation explanation;
    for (const Line& line : without_long_runs(choose_lines()))
      explanation.rows.push_back(row_for(line));
    explanation.stacks = stacks_to_show();
    for (const TraceRow& row : explanation.rows) sources_.excerpt(row.frame, explanation.sources);
    for (const ThreadStack& stack : explanation.stacks) {
      for (const Frame& frame : stack.frames) sources_.excerpt(frame, explanation.sources);
    }
    return explanation;
  }

 private:
  [[nodiscard]] std::string name_of(TaskId task) const {
    return task_name(task, round_.scenario.value().threads.size());
  }

  [[nodiscard]] std::vector<ThreadStack> stacks_to_show() const {
    std::vector<ThreadStack> stacks;
    for (const auto& [event, events_before] : trace_.reported)
      stacks.push_back({name_of(event.task), trace_.stack_of(event), step_name(event)});
    if (stacks.empty() && kind_ != FailureKind::violation && kind_ != FailureKind::invariant) {
      for (const auto& [task, stack] : trace_.last_stacks)
        stacks.push_back({name_of(task), trace_.stacks.at(stack)});
    }
    std::erase_if(stacks, [](const ThreadStack& stack) { return stack.frames.empty(); });
    return stacks;
  }

  void find_episodes() {
    std::map<TaskId, std::size_t> open;
    for (std::size_t i = 0; i < trace_.events.size(); ++i) {
      const Event& event = trace_.events[i];
      const bool ends_maintenance = event.kind == EventKind::wake && event.pc == 0;
      if (event.kind == EventKind::call || event.kind == EventKind::maintain || ends_maintenance ||
          !open.contains(event.task)) {
        open[event.task] = episodes_.size();
        episodes_.push_back(
            {event.kind == EventKind::call ? operation_called_at(event.after) : nullptr, i, i, 0,
             event.kind == EventKind::maintain});
      }
      Episode& episode = episodes_[episode_of_.emplace_back(open[event.task])];
      episode.last = i;
      ++episode.events;
      episode.has_culprit = episode.has_culprit || culprits_.contains(i);
      if (event.kind == EventKind::ret) open.erase(event.task);
    }
  }

  [[nodiscard]] const Operation* operation_called_at(std::uint64_t time) const {
    const std::vector<Operation>& operations = round_.history.operations;
    const auto found =
        std::lower_bound(operations.begin(), operations.end(), static_cast<Time>(time),
                         [](const Operation& op, Time call) { return op.call < call; });
    return found != operations.end() ? &*found : nullptr;
  }

  std::vector<Line> choose_lines() {
    // Calls that ran without interruption become one row, to make the interleaving stand out. If no
    // call was interrupted, that would leave nothing to read, so their steps are shown.
    const bool fold = std::any_of(episodes_.begin(), episodes_.end(), [](const Episode& e) {
      return (e.operation != nullptr && (e.interrupted() || e.operation->pending)) ||
             (e.is_maintenance && e.interrupted());
    });
    std::vector<Line> lines;
    std::map<std::tuple<std::size_t, std::uint64_t, std::uint64_t>, int> visits;
    std::map<std::size_t, std::size_t> spin_lines;  // by episode
    for (std::size_t i = 0; i < trace_.events.size(); ++i) {
      const Event& event = trace_.events[i];
      const Episode& episode = episodes_[episode_of_[i]];
      const bool whole = episode.operation != nullptr && !episode.operation->pending &&
                         !episode.interrupted() && !episode.has_culprit &&
                         (fold || episode.events == 2);
      if (i == episode.first && (episode.operation != nullptr || episode.is_maintenance)) {
        lines.push_back({whole ? Line::Kind::whole : Line::Kind::opening, i});
      } else if (whole || (event.pc == 0 && event.kind != EventKind::ret)) {
        continue;
      } else if (event.kind == EventKind::ret) {
        lines.push_back({Line::Kind::closing, i});
      } else if (++visits[{episode_of_[i], event.stack, event.address}] <= 2 ||
                 culprits_.contains(i)) {
        spin_lines.erase(episode_of_[i]);
        lines.push_back({Line::Kind::step, i});
      } else {
        const auto [spin, is_new] = spin_lines.try_emplace(episode_of_[i], lines.size());
        if (is_new) lines.push_back({Line::Kind::spin, i});
        ++lines[spin->second].count;
      }
    }
    return lines;
  }

  [[nodiscard]] std::vector<Line> without_long_runs(const std::vector<Line>& lines) const {
    std::vector<Line> kept;
    for (auto run = lines.begin(); run != lines.end();) {
      const auto end = std::find_if(run + 1, lines.end(), [&](const Line& line) {
        return line.kind != Line::Kind::step || run->kind != Line::Kind::step ||
               trace_.events[line.event].task != trace_.events[run->event].task;
      });
      append_thinned(kept, {run, end});
      run = end;
    }
    if (kept.size() <= most_trace_rows) return kept;
    std::vector<Line> shown;
    for (std::size_t i = 0; i < kept.size(); ++i) {
      const bool is_near_an_end = i < most_trace_rows / 2 || kept.size() - i < most_trace_rows / 2;
      if (is_near_an_end || culprits_.contains(kept[i].event)) {
        shown.push_back(kept[i]);
        continue;
      }
      if (shown.back().kind != Line::Kind::gap) shown.push_back({Line::Kind::gap, kept[i].event});
      ++shown.back().count;
    }
    return shown;
  }

  void append_thinned(std::vector<Line>& to, std::span<const Line> run) const {
    std::vector<Line> thinned;  // backwards
    std::set<std::string> places;
    for (auto line = run.rbegin(); line != run.rend(); ++line) {
      const bool is_new =
          places.insert(at_place(trace_.stack_of(trace_.events[line->event]))).second;
      if (is_new || run.size() <= longest_whole_run || thinned.size() < last_steps_kept ||
          culprits_.contains(line->event))
        thinned.push_back(*line);
    }
    if (thinned.size() < run.size())
      to.push_back({Line::Kind::thinned, run.front().event, run.size()});
    to.insert(to.end(), thinned.rbegin(), thinned.rend());
  }

  std::string access_text(std::size_t i) {
    const Event& event = trace_.events[i];
    std::string object = names_.address(i);
    if (event.size == 0) return object;
    const bool reads_only = event.kind == EventKind::load || event.kind == EventKind::read;
    const bool writes_only = event.kind == EventKind::store || event.kind == EventKind::write;
    if (reads_only || writes_only)
      return fmt::format("{} = {}", object,
                         names_.value(i, reads_only ? event.before : event.after));
    const std::string before = names_.value(i, event.before);
    const std::string after = names_.value(i, event.after);
    return event.failed ? fmt::format("{}: failed, is {} not {}", object, before, after)
                        : fmt::format("{}: {} -> {}", object, before, after);
  }

  std::string step_text(std::size_t i) {
    const Event& event = trace_.events[i];
    if (event.kind == EventKind::suspend) return "is suspended here";
    std::string detail;
    if (event.kind == EventKind::spawn) {
      detail = name_of(static_cast<TaskId>(event.after));
    } else if (event.kind != EventKind::join && event.kind != EventKind::yield &&
               event.kind != EventKind::sleep && event.kind != EventKind::fence) {
      detail = access_text(i);
      if (event.failed && event.kind != EventKind::cas)
        detail += event.kind == EventKind::try_lock ? ": busy" : ": timed out";
    }
    if (kind_ == FailureKind::data_race && has_order(event.kind))
      detail += fmt::format("{}({})", detail.empty() ? "" : " ", order_name(event));
    return detail.empty() ? std::string(hindsight::name_of(event.kind))
                          : fmt::format("{:6} {}", hindsight::name_of(event.kind), detail);
  }

  /// The frame to show for a step: the innermost one, unless that is in a member that the compiler
  /// wrote. Such a member has the line that opens its class, which tells the reader nothing.
  Frame frame_to_show(const Stack& stack) {
    for (const Frame& frame : stack) {
      const std::string source = sources_.line(frame);
      const std::string_view code =
          std::string_view(source).substr(std::min(source.find_first_not_of(" \t"), source.size()));
      const bool opens_class =
          (code.starts_with("struct ") || code.starts_with("class ")) && code.ends_with('{');
      if (!opens_class) return frame;
    }
    return stack.empty() ? Frame{} : stack.front();
  }

  TraceRow row_for(const Line& line) {
    const Event& event = trace_.events[line.event];
    const Operation* operation = episodes_[episode_of_[line.event]].operation;
    TraceRow row{name_of(event.task)};
    switch (line.kind) {
      case Line::Kind::whole: row.text = describe(round_.history, *operation); break;
      case Line::Kind::opening:
        row.text = (operation != nullptr ? describe_call(round_.history, *operation) : "a step") +
                   " begins";
        break;
      case Line::Kind::closing:
        if (operation != nullptr) row.text = describe(round_.history, *operation);
        if (operation == nullptr || operation->result == Atom::missing) row.text += " returns";
        break;
      case Line::Kind::spin:
        row.text = fmt::format("(loops: {} like those above)", counted(line.count, "more step"));
        break;
      case Line::Kind::thinned:
        row.text =
            fmt::format("({}, of which the last from each line:)", counted(line.count, "step"));
        break;
      case Line::Kind::gap:
        row.text = fmt::format("({} not shown)", counted(line.count, "row"));
        break;
      case Line::Kind::step:
        row.frame = frame_to_show(trace_.stack_of(event));
        row.text = step_text(line.event);
        row.at_fault = culprits_.contains(line.event);
        break;
    }
    return row;
  }

  const SavedRound& round_;
  FailureKind kind_;
  Trace trace_;
  std::set<std::size_t> culprits_;  // the events that the failure is about
  SourceFiles sources_;
  ObjectNames names_;
  std::vector<Episode> episodes_;
  std::vector<std::size_t> episode_of_;  // by event
};

}  // namespace

Explanation narrate(const SavedRound& round) {
  return round.trace ? Narration(round).explain() : Explanation{};
}

}  // namespace hindsight
