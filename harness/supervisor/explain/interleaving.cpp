#include "harness/supervisor/explain/interleaving.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

class StepMerger {
 public:
  explicit StepMerger(const SavedRound& round)
      : trace_(round.trace.value()),
        switches_at_reads_(!round.schedule || round.schedule->config.plain_accesses) {
    for (const Operation& op : round.history.operations) {
      calls_.emplace(op.call, &op);
      if (round.history.atoms.as_string(op.thread) == closing_thread) closing_.push_back(&op);
    }
  }

  Interleaving merge() {
    auto access = trace_.accesses.begin();
    for (std::uint32_t count = 0; count <= trace_.events.size(); ++count) {
      const std::size_t first = result_.steps.size();
      if (count > 0) add_event(count - 1);
      for (; access != trace_.accesses.end() && access->moment.events <= count; ++access)
        add_access(*access);
      for (const auto& [event, events_before] : trace_.reported) {
        if (std::min<std::size_t>(events_before, trace_.events.size()) == count)
          mark_reported(event, count, first);
      }
    }
    for (const auto& [task, lock] : trace_.awaited_locks) {
      const auto stack = trace_.last_stacks.find(task);
      if (stack == trace_.last_stacks.end()) continue;
      add({.pc = 1, .address = lock, .stack = stack->second, .task = task, .kind = EventKind::lock})
          .is_waiting = true;
    }
    for (TracedStep& step : result_.steps) {
      if (step.event.newer_store < steps_of_events_.size())
        step.newer_store = steps_of_events_[step.event.newer_store];
      if (step.event.newer_store - of_accesses < steps_of_accesses_.size())
        step.newer_store = steps_of_accesses_[step.event.newer_store - of_accesses];
    }
    return std::move(result_);
  }

 private:
  TracedStep& add(const Event& event) {
    if (!open_.contains(event.task)) open({.task = event.task});
    Episode& episode = result_.episodes[open_[event.task]];
    episode.last = result_.steps.size();
    ++episode.steps;
    return result_.steps.emplace_back(TracedStep{event, now_, stretch_, open_[event.task]});
  }

  void open(Episode episode) {
    open_[episode.task] = result_.episodes.size();
    episode.first = result_.steps.size();
    episode.is_closing = episode.operation != nullptr && !closing_.empty() &&
                         episode.operation->thread == closing_.front()->thread;
    result_.episodes.push_back(episode);
  }

  /// Moves the present to just before that event.
  void advance_to(std::uint32_t event) {
    while (now_.allocations < trace_.allocations.size() &&
           trace_.allocations[now_.allocations].events_before <= event) {
      ++now_.allocations;
    }
    now_.events = event;
  }

  void add_event(std::uint32_t index) {
    const Event& event = trace_.events[index];
    advance_to(index);
    const bool follows_call = !result_.steps.empty() && !result_.steps.back().has_place() &&
                              result_.steps.back().event.kind != EventKind::ret &&
                              result_.steps.back().event.task == event.task;
    const bool is_step = event.kind != EventKind::fence && event.kind != EventKind::ret &&
                         (event.kind != EventKind::read || switches_at_reads_);
    if (is_step && !follows_call) stretch_ = index;
    if (event.kind == EventKind::call) {
      const auto call = calls_.find(static_cast<Time>(event.after));
      open({event.task, call != calls_.end() ? call->second : nullptr});
    } else if (event.kind == EventKind::maintain ||
               (event.kind == EventKind::wake && event.pc == 0)) {
      open({.task = event.task, .is_maintenance = event.kind == EventKind::maintain});
    }
    steps_of_events_.push_back(result_.steps.size());
    add(event);
    if (event.kind == EventKind::ret) open_.erase(event.task);
  }

  void add_access(const Access& access) {
    now_ = access.moment;
    now_.allocations =
        std::min(now_.allocations, static_cast<std::uint32_t>(trace_.allocations.size()));
    // While thread 0 is alone, its calls are no events.
    if (access.closing_call > 0 && access.closing_call <= closing_.size()) {
      const Operation* read = closing_[access.closing_call - 1];
      if (!open_.contains(0) || result_.episodes[open_[0]].operation != read) {
        open({0, read});
        stretch_ = trace_.events.size();
        add({.kind = EventKind::call});
      }
    }
    steps_of_accesses_.push_back(result_.steps.size());
    add(access.event);
  }

  /// It is among the steps from `first` on, or else comes after them. An allocation is left out,
  /// since the trace names its block.
  void mark_reported(const Event& event, std::uint32_t events_before, std::size_t first) {
    if (event.kind == EventKind::allocate) return;
    for (std::size_t i = result_.steps.size(); i-- > first;) {
      TracedStep& step = result_.steps[i];
      if (step.event.task == event.task && step.event.kind == event.kind &&
          step.event.pc == event.pc && step.event.address == event.address &&
          !std::exchange(step.is_reported, true)) {
        return;
      }
    }
    advance_to(events_before);
    add(event).is_reported = true;
  }

  const Trace& trace_;
  bool switches_at_reads_;
  std::map<Time, const Operation*> calls_;
  std::vector<const Operation*> closing_;
  std::map<TaskId, std::size_t> open_;  // episodes
  std::vector<std::size_t> steps_of_events_;
  std::vector<std::size_t> steps_of_accesses_;
  Moment now_{};
  std::size_t stretch_ = 0;
  Interleaving result_;
};

/// Keeps, for each piece of memory, its last change and each party's last read since.
class ConflictFinder {
 public:
  explicit ConflictFinder(const Interleaving& interleaving)
      : steps_(interleaving.steps), episodes_(interleaving.episodes) {
    std::set<TaskId> tasks;
    for (const TracedStep& step : steps_) {
      if (step.has_place()) tasks.insert(step.event.task);
    }
    by_call_ = tasks.size() <= 1;
  }

  std::vector<Conflict> find() {
    std::vector<Conflict> conflicts;
    for (std::size_t later = 0; later < steps_.size(); ++later) {
      const TracedStep& step = steps_[later];
      if (step.event.size == 0) continue;
      std::set<std::size_t> others;
      const std::uint64_t first_line = step.event.address / line_size;
      const std::uint64_t last_line =
          (step.event.address + std::min(step.event.size, most_bytes) - 1) / line_size;
      for (std::uint64_t line = first_line; line <= last_line; ++line)
        visit(lines_[line], later, others);
      for (const std::size_t earlier : others) {
        conflicts.push_back(
            {earlier, later, !step.is_memory_access() && !steps_[earlier].is_memory_access()});
      }
    }
    return conflicts;
  }

 private:
  static constexpr std::uint64_t line_size = 64;
  static constexpr std::uint64_t most_bytes = std::uint64_t{4} << 20U;

  [[nodiscard]] std::size_t party_of(const TracedStep& step) const {
    return by_call_ || episodes_[step.episode].is_closing ? task_limit + step.episode
                                                          : step.event.task;
  }

  void visit(std::vector<std::size_t>& recent, std::size_t later,
             std::set<std::size_t>& others) const {
    const TracedStep& step = steps_[later];
    const std::uint64_t start = step.event.address;
    const std::uint64_t end = start + step.event.size;
    // A read sees the latest write that covers it, and none before that.
    bool is_covered = false;
    for (std::size_t i = recent.size(); i-- > 0 && !is_covered;) {
      const TracedStep& old = steps_[recent[i]];
      const std::uint64_t old_end = old.event.address + old.event.size;
      const bool is_own = party_of(old) == party_of(step) ||
                          (episodes_[old.episode].is_closing && !old.changes() && !step.changes());
      if (!is_own && conflict(old.footprint(), step.footprint())) others.insert(recent[i]);
      is_covered = old.changes() && old.event.address <= start && end <= old_end;
      const bool is_within = start <= old.event.address && old_end <= end;
      if (is_within && (step.changes() || (is_own && !old.changes())))
        recent.erase(recent.begin() + static_cast<std::ptrdiff_t>(i));
    }
    recent.push_back(later);
  }

  const std::vector<TracedStep>& steps_;
  const std::vector<Episode>& episodes_;
  bool by_call_ = false;
  std::unordered_map<std::uint64_t, std::vector<std::size_t>> lines_;  // steps, oldest first
};

}  // namespace

bool TracedStep::changes() const {
  if (!event.writes()) return false;
  // An atomic store does not record what it replaced.
  return !event.has_values || event.kind == EventKind::store || event.before != event.after;
}

Interleaving interleaving_of(const SavedRound& round) {
  Interleaving interleaving = StepMerger(round).merge();
  interleaving.conflicts = ConflictFinder(interleaving).find();
  return interleaving;
}

}  // namespace hindsight
