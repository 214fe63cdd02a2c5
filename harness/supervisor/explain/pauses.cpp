#include "harness/supervisor/explain/pauses.hpp"

#include <algorithm>
#include <map>

namespace hindsight {
namespace {

/// A schedule with more has not been simplified, and no one pause would explain its failure.
constexpr std::size_t most_pauses = 8;

/// Indexes of steps. The thread runs from `start` to `pause`, and from `resumption` to `end`. The
/// last two are equal if it never goes on.
struct Gap {
  std::size_t start;
  std::size_t pause;
  std::size_t resumption;
  std::size_t end;
};

std::vector<Gap> gaps_of(const Interleaving& interleaving) {
  const std::vector<TracedStep>& steps = interleaving.steps;
  std::vector<Gap> gaps;
  std::size_t start = 0;
  for (std::size_t pause = 1; pause < steps.size() && gaps.size() <= most_pauses; ++pause) {
    const std::size_t episode = steps[pause - 1].episode;
    if (steps[pause].episode == episode) continue;
    Gap gap{std::exchange(start, pause), pause, pause, pause};
    const Episode& paused = interleaving.episodes[episode];
    const bool goes_on = paused.last >= pause;
    const bool may_be_unfinished = paused.is_pending() || paused.is_maintenance;
    if (!steps[pause - 1].has_place() || steps[pause].event.task == paused.task ||
        (!goes_on && !may_be_unfinished)) {
      continue;
    }
    while (gap.resumption < steps.size() && steps[gap.resumption].event.task != paused.task &&
           !interleaving.episode_of(gap.resumption).is_closing) {
      ++gap.resumption;
    }
    if (!goes_on && gap.resumption < steps.size()) continue;
    gap.end = gap.resumption;
    while (gap.end < steps.size() && steps[gap.end].episode == episode &&
           !steps[gap.end].is_waiting)
      ++gap.end;
    gaps.push_back(gap);
  }
  return gaps;
}

/// The conflicts of one stretch with what the others did in the gap.
struct Candidate {
  std::size_t stretch;
  std::vector<Conflict> conflicts;
};

class PauseMover {
 public:
  PauseMover(const Interleaving& interleaving, const Schedule& schedule, const ScheduleTrial& fails)
      : interleaving_(interleaving),
        steps_(interleaving.steps),
        config_(schedule.config),
        fails_(fails),
        events_(schedule.path) {}

  void try_gap(const Gap& gap, Experiments& found) const {
    const std::size_t pause = first_event_from(gap.pause);
    const std::size_t resumption = first_event_from(gap.resumption);
    std::vector<Candidate> earlier = candidates(gap.start, gap.pause, gap);
    std::ranges::reverse(earlier);
    Pause result{gap.pause - 1,
                 first_that_passes(earlier, found,
                                   [&](std::size_t stretch) {
                                     return rotated(stretch, pause, resumption,
                                                    stretch + resumption - pause);
                                   }),
                 first_that_passes(candidates(gap.resumption, gap.end, gap), found,
                                   [&](std::size_t stretch) {
                                     const std::size_t end = end_of_stretch(stretch, gap);
                                     return rotated(pause, resumption, end, end);
                                   })};
    if (!result.before.empty() || !result.after.empty()) found.pauses.push_back(std::move(result));
  }

 private:
  [[nodiscard]] std::size_t first_event_from(std::size_t step) const {
    const bool is_event = step < steps_.size() && !steps_[step].is_waiting;
    return std::min(is_event ? steps_[step].stretch : events_.size(), events_.size());
  }

  /// With the unlocks that follow it. Otherwise the others might pass only because they are kept
  /// out.
  [[nodiscard]] std::size_t end_of_stretch(std::size_t stretch, const Gap& gap) const {
    std::size_t step = gap.resumption;
    for (; step < gap.end; ++step) {
      if (steps_[step].stretch <= stretch) continue;
      if (steps_[step].event.kind != EventKind::unlock) break;
      stretch = steps_[step].stretch;
    }
    return first_event_from(step);
  }

  /// Of the steps from `first` to `end`, in order. Locks count only if no memory does, since a
  /// thread that pauses with a lock merely keeps the others out.
  [[nodiscard]] std::vector<Candidate> candidates(std::size_t first, std::size_t end,
                                                  const Gap& gap) const {
    std::map<std::size_t, std::vector<Conflict>> on_memory;
    std::map<std::size_t, std::vector<Conflict>> on_locks;
    const bool is_before = first < gap.pause;
    for (const Conflict& conflict : interleaving_.conflicts) {
      const std::size_t own = is_before ? conflict.earlier : conflict.later;
      const std::size_t other = is_before ? conflict.later : conflict.earlier;
      if (first <= own && own < end && gap.pause <= other && other < gap.resumption)
        (conflict.is_on_lock ? on_locks : on_memory)[steps_[own].stretch].push_back(conflict);
    }
    std::vector<Candidate> all;
    for (auto& [stretch, conflicts] : on_memory.empty() ? on_locks : on_memory)
      all.push_back({stretch, std::move(conflicts)});
    return all;
  }

  /// The schedule with the events from `middle` to `end` moved back to `first`. In it, the paused
  /// thread goes on at `resumption`.
  [[nodiscard]] Schedule rotated(std::size_t first, std::size_t middle, std::size_t end,
                                 std::size_t resumption) const {
    std::vector events = events_;
    const auto at = [&](std::size_t index) {
      return events.begin() + static_cast<std::ptrdiff_t>(index);
    };
    if (first > middle || middle > end) first = middle = end = resumption = 0;
    std::rotate(at(first), at(middle), at(end));
    // In the new order the last of the others may need more steps. If only the paused thread comes
    // after it, it can be given plenty, since a thread that has finished is passed over.
    const auto is_paused = [&](const auto& event) { return event.task == events[resumption].task; };
    if (resumption > 0 && std::all_of(at(resumption), events.end(), is_paused))
      events.insert(at(resumption), spare_steps, PathStep(events[resumption - 1]));
    return {config_, std::move(events)};
  }

  /// `past` gives the schedule with the pause moved past a stretch. The nearest candidate is the
  /// likeliest, so the distance doubles until one passes, and is then halved.
  template <class Past>
  std::vector<Conflict> first_that_passes(const std::vector<Candidate>& candidates,
                                          Experiments& found, Past past) const {
    std::size_t low = 0;                   // those before it fail
    std::size_t high = candidates.size();  // it passes, if it is one
    while (low < high) {
      const std::size_t next =
          high == candidates.size() ? std::min(2 * low, high - 1) : (low + high) / 2;
      const std::optional<bool> failed = fails_(past(candidates[next].stretch));
      if (!failed) return {};
      if (!*failed) high = next;
      for (; *failed && low <= next; ++low)
        found.harmless.insert(candidates[low].conflicts.begin(), candidates[low].conflicts.end());
    }
    return high < candidates.size() ? candidates[high].conflicts : std::vector<Conflict>{};
  }

  static constexpr std::size_t spare_steps = 2'000;

  const Interleaving& interleaving_;
  const std::vector<TracedStep>& steps_;
  RoundConfig config_;
  const ScheduleTrial& fails_;
  const Path& events_;
};

}  // namespace

Experiments experiment_on_pauses(const Interleaving& interleaving, const Schedule& schedule,
                                 const ScheduleTrial& fails) {
  const std::vector<Gap> gaps = gaps_of(interleaving);
  // Unless the schedule fails as it is, a change to it that passes shows nothing.
  if (gaps.empty() || gaps.size() > most_pauses || !fails(schedule).value_or(false)) return {};
  Experiments found;
  const PauseMover mover(interleaving, schedule, fails);
  for (const Gap& gap : gaps) mover.try_gap(gap, found);
  return found;
}

}  // namespace hindsight
