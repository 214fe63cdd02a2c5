#include "harness/supervisor/explain/relevance.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace hindsight {
namespace {

constexpr std::size_t most_pauses_told = 3;
constexpr std::size_t most_conflicts_of_a_side = 3;
constexpr int most_steps_of_a_line = 2;
constexpr std::size_t most_steps_of_a_loop = 4;
/// How far past a pointer an access through it is taken to reach.
constexpr std::uint64_t reach_of_a_pointer = 4096;

class StepChooser {
 public:
  explicit StepChooser(const RelevanceRequest& request)
      : request_(request), interleaving_(request.interleaving), steps_(interleaving_.steps) {
    for (std::size_t i = 0; i < interleaving_.episodes.size(); ++i) {
      if (request.impossible != nullptr &&
          interleaving_.episodes[i].operation == request.impossible)
        failing_ = i;
    }
    for (const TracedStep& step : steps_) {
      if (step.event.size > 0 && step.event.kind != EventKind::update)
        read_for_itself_.insert(step.event.address);
    }
  }

  Relevance choose() {
    if (failing_) show(*failing_);
    mark_faults();
    keep_weak_steps();
    keep_spurious_wakeup();
    for (const Pause& pause : request_.experiments.pauses) {
      if (result_.pauses.size() < most_pauses_told) keep_pause(pause);
    }
    if (is_standstill()) keep_standstill();
    for (const std::size_t fault : std::set(result_.at_fault)) keep_source_of_pointer(fault);
    for (const Pause& pause : result_.pauses) keep_locks_around(pause);
    keep_conflicts();
    if (result_.steps.size() == result_.at_fault.size() && result_.pauses.empty())
      keep_end_of_failing_call();
    show_other_calls();
    return std::move(result_);
  }

 private:
  using Line = std::tuple<std::size_t, std::string, std::uint32_t, EventKind>;

  [[nodiscard]] bool is_standstill() const {
    return request_.kind == FailureKind::deadlock || request_.kind == FailureKind::hang ||
           request_.kind == FailureKind::blocked;
  }

  [[nodiscard]] Line line_of(std::size_t step) const {
    const Frame& frame = request_.frame_of(step);
    return {steps_[step].episode, frame.file, frame.line, steps_[step].event.kind};
  }

  [[nodiscard]] std::size_t rows_for(std::size_t index) const {
    const Episode& episode = interleaving_.episodes[index];
    if (result_.episodes.contains(index)) return 0;
    if (episode.operation == nullptr) return episode.is_maintenance ? 1 : 0;
    return episode.is_interrupted() && !episode.is_pending() ? 2 : 1;
  }

  void show(std::size_t episode) {
    rows_ += rows_for(episode);
    result_.episodes.insert(episode);
  }

  void keep(std::size_t step) {
    if (!result_.steps.insert(step).second) return;
    ++rows_;
    ++kept_of_line_[line_of(step)];
    show(steps_[step].episode);
  }

  void blame(std::size_t step) {
    keep(step);
    result_.at_fault.insert(step);
  }

  /// All or none, if there is room and their lines have not been shown enough.
  void offer(std::initializer_list<std::size_t> steps) {
    std::size_t rows = rows_;
    for (const std::size_t step : steps) {
      if (result_.steps.contains(step)) continue;
      if (kept_of_line_[line_of(step)] >= most_steps_of_a_line) return;
      rows += 1 + rows_for(steps_[step].episode);
    }
    if (rows > request_.rows) return;
    for (const std::size_t step : steps) keep(step);
  }

  void mark_faults() {
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const TracedStep& step = steps_[i];
      const bool suspends =
          step.event.kind == EventKind::suspend && request_.kind == FailureKind::blocked;
      if (step.is_reported || suspends) blame(i);
      if (step.is_waiting && rows_ < request_.rows) blame(i);
    }
    // A wrong result in the set-up has no steps, and those that came later are no part of it.
    if (steps_.empty() || request_.impossible != nullptr || is_standstill()) return;
    const TracedStep& last = steps_.back();
    if (!interleaving_.episodes[last.episode].is_closing ||
        interleaving_.episodes[last.episode].is_pending())
      failing_ = last.episode;
    if (request_.kind == FailureKind::crash && last.has_place() && last.is_memory_access() &&
        last.event.address < reach_of_a_pointer) {
      blame(steps_.size() - 1);
    }
  }

  /// Shrinking has left only the weak choices that it could not do without.
  void keep_weak_steps() {
    for (std::size_t i = 0; i < steps_.size() && rows_ < request_.rows; ++i) {
      if (!steps_[i].is_weak()) continue;
      blame(i);
      if (const auto newer = steps_[i].newer_store) keep(*newer);
    }
  }

  void keep_spurious_wakeup() {
    for (std::size_t i = steps_.size(); i-- > 0;) {
      if (steps_[i].event.is_spurious_wakeup()) return keep(i);
    }
  }

  /// What is only ever updated, as a statistic or a list of allocations is, seldom steers a thread.
  [[nodiscard]] bool is_tally(const Conflict& conflict) const {
    return !read_for_itself_.contains(steps_[conflict.later].event.address);
  }

  /// One for each pair of lines. Before a pause the last come first, and after it the first.
  std::vector<Conflict> most_telling(std::vector<Conflict> conflicts, bool is_before) {
    const auto demerit = [&](const Conflict& conflict) {
      const bool is_blind = steps_[conflict.earlier].changes() && steps_[conflict.later].changes();
      return std::tuple(is_tally(conflict), is_blind,
                        is_before ? steps_.size() - conflict.earlier : conflict.later);
    };
    std::ranges::stable_sort(conflicts, {}, demerit);
    std::set<std::pair<Line, Line>> lines;
    std::vector<Conflict> chosen;
    for (const Conflict& conflict : conflicts) {
      const bool is_wanted =
          chosen.empty() || (!is_tally(conflict) && chosen.size() < most_conflicts_of_a_side);
      if (is_wanted && lines.emplace(line_of(conflict.earlier), line_of(conflict.later)).second)
        chosen.push_back(conflict);
    }
    return chosen;
  }

  void keep_pause(const Pause& pause) {
    const Pause& told = result_.pauses.emplace_back(
        Pause{pause.last_step, most_telling(pause.before, true), most_telling(pause.after, false)});
    if (told.before.empty()) keep(pause.last_step);
    for (const std::vector<Conflict>* side : {&told.before, &told.after}) {
      if (side->empty()) continue;
      blame(side->front().earlier);
      blame(side->front().later);
    }
  }

  /// The rest of its conflicts, the unlock that let the others in, and the lock that came after.
  void keep_locks_around(const Pause& pause) {
    for (const std::vector<Conflict>* side : {&pause.before, &pause.after}) {
      for (const Conflict& conflict : *side) offer({conflict.earlier, conflict.later});
    }
    if (!pause.before.empty()) {
      std::size_t step = pause.before.front().earlier;
      while (step < pause.last_step && steps_[step].event.kind != EventKind::unlock) ++step;
      if (steps_[step].event.kind == EventKind::unlock) offer({step});
    }
    if (!pause.after.empty()) {
      std::size_t step = pause.after.front().later;
      while (step > 0 && steps_[step - 1].stretch == steps_[step].stretch) --step;
      if (steps_[step].event.kind == EventKind::lock) offer({step});
    }
  }

  /// The locks that are still held, and the loops in which threads are left.
  void keep_standstill() {
    std::map<std::pair<TaskId, std::uint64_t>, std::size_t> held;
    std::map<TaskId, std::size_t> last_steps;
    std::set<std::uint64_t> awaited;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const Event& event = steps_[i].event;
      if (steps_[i].has_place()) last_steps[event.task] = i;
      if (steps_[i].is_waiting) {
        awaited.insert(event.address);
      } else if ((event.kind == EventKind::lock || event.kind == EventKind::try_lock) &&
                 !event.failed) {
        held[{event.task, event.address}] = i;
      } else if (event.kind == EventKind::unlock) {
        held.erase({event.task, event.address});
      }
    }
    for (const auto& [holding, step] : held) {
      if (awaited.contains(holding.second) && rows_ < request_.rows) keep(step);
    }
    for (const auto& [task, step] : last_steps) {
      const Episode& episode = interleaving_.episode_of(step);
      if (episode.is_pending() || episode.operation == nullptr)
        keep_last_lines(step, most_steps_of_a_loop, true);
    }
  }

  /// The last step from each line, going back from `last` within its episode.
  void keep_last_lines(std::size_t last, std::size_t most, bool only_its_loop) {
    std::set<Line> lines;
    const std::size_t episode = steps_[last].episode;
    for (std::size_t i = last + 1;
         i-- > interleaving_.episodes[episode].first && lines.size() < most;) {
      if (steps_[i].episode != episode || !steps_[i].has_place()) continue;
      if (lines.insert(line_of(i)).second) {
        offer({i});
      } else if (only_its_loop) {
        return;
      }
      if (only_its_loop && request_.kind != FailureKind::hang) return;
    }
  }

  /// Where the thread got the pointer through which it made a bad access: its last read of the
  /// value that is nearest below that address.
  void keep_source_of_pointer(std::size_t fault) {
    const TracedStep& bad = steps_[fault];
    if (!bad.is_reported && (request_.kind != FailureKind::crash || fault + 1 != steps_.size()))
      return;
    std::optional<std::size_t> source;
    std::uint64_t nearest = reach_of_a_pointer;
    for (std::size_t i = interleaving_.episode_of(fault).first; i < fault; ++i) {
      const Event& event = steps_[i].event;
      const bool reads_word = event.has_values && event.size == sizeof event.before &&
                              event.kind != EventKind::write && event.kind != EventKind::store;
      const std::uint64_t distance = bad.event.address - (event.before & ~std::uint64_t{1});
      if (steps_[i].episode != bad.episode || !reads_word || distance > nearest) continue;
      nearest = distance;
      source = i;
    }
    if (source) offer({*source});
  }

  /// Higher is more direct, and 0 is of no interest.
  [[nodiscard]] int bearing_of(const Conflict& conflict, const std::set<std::size_t>& known,
                               const std::set<std::string>& files) const {
    const TracedStep& earlier = steps_[conflict.earlier];
    const TracedStep& later = steps_[conflict.later];
    const bool is_after_failure = request_.impossible != nullptr && failing_ &&
                                  conflict.later > interleaving_.episodes[*failing_].last;
    const bool is_other_closing =
        interleaving_.episodes[later.episode].is_closing && later.episode != failing_;
    if (is_after_failure || is_other_closing || request_.experiments.harmless.contains(conflict))
      return 0;
    if (conflict.is_on_lock)
      return is_standstill() && later.event.kind != EventKind::lock &&
                     later.event.kind != EventKind::unlock
                 ? 1
                 : 0;
    if (is_tally(conflict)) return result_.pauses.empty() ? 1 : 0;
    if (known.contains(conflict.earlier) || known.contains(conflict.later)) return 5;
    const bool is_of_failing = earlier.episode == failing_ || later.episode == failing_;
    const bool is_nearby = files.contains(request_.frame_of(conflict.earlier).file) ||
                           files.contains(request_.frame_of(conflict.later).file);
    if (is_of_failing) return is_nearby ? 4 : 3;
    return is_nearby || files.empty() ? 2 : 0;
  }

  void keep_conflicts() {
    std::set<std::string> files;
    for (const std::size_t step : result_.at_fault) files.insert(request_.frame_of(step).file);
    std::vector<std::pair<int, Conflict>> ranked;
    for (const Conflict& conflict : interleaving_.conflicts) {
      if (const int bearing = bearing_of(conflict, result_.steps, files))
        ranked.emplace_back(bearing, conflict);
    }
    // Among equals, what a thread saw last decided what it did.
    std::ranges::sort(ranked, std::greater(), [](const auto& entry) {
      return std::tuple(entry.first, entry.second.later, entry.second.earlier);
    });
    std::set<std::pair<Line, Line>> lines;
    for (const auto& [bearing, conflict] : ranked) {
      if (rows_ >= request_.rows) return;
      if (lines.emplace(line_of(conflict.earlier), line_of(conflict.later)).second)
        offer({conflict.earlier, conflict.later});
    }
  }

  /// With no other thread to blame, the fault is in what the call itself did.
  void keep_end_of_failing_call() {
    if (failing_ && request_.kind != FailureKind::data_race)
      keep_last_lines(interleaving_.episodes[*failing_].last, request_.rows, false);
  }

  void show_other_calls() {
    std::vector<std::size_t> others;
    for (std::size_t i = 0; i < interleaving_.episodes.size(); ++i) {
      const Episode& episode = interleaving_.episodes[i];
      if (episode.operation != nullptr && !episode.is_closing && !result_.episodes.contains(i))
        others.push_back(i);
    }
    if (rows_ + others.size() <= request_.rows)
      result_.episodes.insert(others.begin(), others.end());
  }

  const RelevanceRequest& request_;
  const Interleaving& interleaving_;
  const std::vector<TracedStep>& steps_;
  std::optional<std::size_t> failing_;  // an episode
  std::set<std::uint64_t> read_for_itself_;
  std::map<Line, int> kept_of_line_;
  std::size_t rows_ = 0;
  Relevance result_;
};

}  // namespace

Relevance choose_steps(const RelevanceRequest& request) {
  return StepChooser(request).choose();
}

}  // namespace hindsight
