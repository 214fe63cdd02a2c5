#include "harness/failures/narration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "checkers/text.hpp"
#include "harness/failures/object_names.hpp"

namespace hindsight {
namespace {

// Of a long run of steps, the last are next to the switch or the fault, and matter most.
constexpr std::size_t first_steps_kept = 4;
constexpr std::size_t last_steps_kept = 8;
constexpr std::size_t most_trace_rows = 120;

/// One call or one step of maintenance, or all that a thread does outside those.
struct Episode {
  const Operation* operation = nullptr;
  std::size_t first = 0;  ///< Indexes of events.
  std::size_t last = 0;
  std::size_t events = 0;
  bool is_maintenance = false;

  [[nodiscard]] bool interrupted() const { return last - first + 1 != events; }
};

/// A row that is yet to be worded, so that objects are numbered only if they are shown.
struct Line {
  enum class Kind : std::uint8_t { whole, opening, step, closing, spin, gap };
  Kind kind;
  std::size_t event;
  std::size_t count = 0;  ///< Of a spin or a gap.
};

class Narration {
 public:
  explicit Narration(const SavedRound& round)
      : round_(round), trace_(round.trace.value()), names_(trace_, sources_) {}

  Explanation tell() {
    find_episodes();
    Explanation explanation;
    for (const Line& line : without_long_runs(choose_lines()))
      explanation.rows.push_back(word(line));
    const FailureKind kind = round_.failure.value().kind;
    for (const auto& [task, stack] : trace_.last_stacks) {
      const bool stacks_tell = kind != FailureKind::violation && kind != FailureKind::invariant;
      if (stacks_tell && !trace_.stacks.at(stack).empty())
        explanation.stacks.push_back({name_of(task), trace_.stacks.at(stack)});
    }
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
    // With no interleaving to show, the steps themselves are all that there is.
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
                         !episode.interrupted() && (fold || episode.events == 2);
      if (i == episode.first && (episode.operation != nullptr || episode.is_maintenance)) {
        lines.push_back({whole ? Line::Kind::whole : Line::Kind::opening, i});
      } else if (whole || (event.pc == 0 && event.kind != EventKind::ret)) {
        continue;
      } else if (event.kind == EventKind::ret) {
        lines.push_back({Line::Kind::closing, i});
      } else if (++visits[{episode_of_[i], event.stack, event.address}] <= 2) {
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
      append_abridged(kept, {run, end}, first_steps_kept, last_steps_kept);
      run = end;
    }
    std::vector<Line> all;
    append_abridged(all, kept, most_trace_rows / 2, most_trace_rows / 2);
    return all;
  }

  static void append_abridged(std::vector<Line>& to, std::span<const Line> lines, std::size_t first,
                              std::size_t last) {
    if (lines.size() > first + last + 2) {
      to.insert(to.end(), lines.begin(), lines.first(first).end());
      to.push_back({Line::Kind::gap, lines[first].event, lines.size() - first - last});
      lines = lines.last(last);
    }
    to.insert(to.end(), lines.begin(), lines.end());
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
    std::string detail;
    if (event.kind == EventKind::spawn) {
      detail = name_of(static_cast<TaskId>(event.after));
    } else if (event.kind != EventKind::join && event.kind != EventKind::yield &&
               event.kind != EventKind::sleep && event.kind != EventKind::fence) {
      detail = access_text(i);
      if (event.failed && event.kind != EventKind::cas)
        detail += event.kind == EventKind::try_lock ? ": busy" : ": timed out";
    }
    return detail.empty() ? std::string(hindsight::name_of(event.kind))
                          : fmt::format("{:6} {}", hindsight::name_of(event.kind), detail);
  }

  TraceRow word(const Line& line) {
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
      case Line::Kind::gap:
        row.text = fmt::format("({} not shown)", counted(line.count, "step"));
        break;
      case Line::Kind::step:
        if (!trace_.stack_of(event).empty()) row.frame = trace_.stack_of(event).front();
        row.text = step_text(line.event);
        break;
    }
    return row;
  }

  const SavedRound& round_;
  const Trace& trace_;
  SourceFiles sources_;
  ObjectNames names_;
  std::vector<Episode> episodes_;
  std::vector<std::size_t> episode_of_;  // by event
};

}  // namespace

Explanation narrate(const SavedRound& round) {
  return round.trace ? Narration(round).tell() : Explanation{};
}

}  // namespace hindsight
