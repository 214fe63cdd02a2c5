#include "harness/supervisor/reports/background.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <span>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

constexpr std::uint64_t first_background_order = 2;
constexpr Instant after_everything{latest_time, std::numeric_limits<std::uint64_t>::max()};

/// A call or a return.
struct Boundary {
  Time time = 0;
  TaskId task = 0;
  EventKind kind{};
  bool is_clients = false;  ///< Rather than the set-up's or a closing read's, which task 0 makes.
};

bool is_boundary(EventKind kind) {
  return kind == EventKind::call || kind == EventKind::ret;
}

std::vector<Boundary> boundaries_in(const History& history) {
  std::vector<Boundary> boundaries;
  for (const Operation& op : history.operations) {
    const std::optional<std::int64_t> client = history.atoms.as_integer(op.thread);
    const auto task = static_cast<TaskId>(client.value_or(0));
    boundaries.push_back({op.call, task, EventKind::call, client.has_value()});
    if (!op.pending) boundaries.push_back({op.ret, task, EventKind::ret, client.has_value()});
  }
  std::ranges::stable_sort(boundaries, {}, &Boundary::time);
  return boundaries;
}

std::vector<Boundary> boundaries_in(const Schedule& schedule) {
  std::vector<Boundary> boundaries;
  for (const PathStep& step : schedule.path) {
    if (is_boundary(step.kind)) boundaries.push_back({.task = step.task, .kind = step.kind});
  }
  return boundaries;
}

/// Where the schedule's calls and returns start among the history's. It has those of the clients,
/// and those of the set-up and the closing reads during which a thread of the structure's lived.
std::optional<std::size_t> first_scheduled(std::span<const Boundary> all,
                                           std::span<const Boundary> scheduled) {
  const auto index_of = [](std::span<const Boundary> some, const auto& matches) {
    return std::ranges::find_if(some, matches) - some.begin();
  };
  const auto by_second_thread = [](const Boundary& boundary) { return boundary.task != 0; };
  const std::ptrdiff_t setup = index_of(all, &Boundary::is_clients);
  const std::ptrdiff_t clients = std::ranges::count_if(all, &Boundary::is_clients);
  std::ptrdiff_t first = std::ssize(all) - std::ssize(scheduled);
  if (std::ranges::any_of(scheduled, by_second_thread)) {
    first = index_of(all, by_second_thread) - index_of(scheduled, by_second_thread);
  } else if (std::ssize(scheduled) <= clients) {
    first = setup;
  }
  if (first < 0 || first + std::ssize(scheduled) > std::ssize(all)) return std::nullopt;
  const auto start = static_cast<std::size_t>(first);
  const auto is_same = [](const Boundary& a, const Boundary& b) {
    return a.task == b.task && a.kind == b.kind;
  };
  if (!std::ranges::equal(all.subspan(start, scheduled.size()), scheduled, is_same))
    return std::nullopt;
  return start;
}

/// Follows a schedule step by step.
class StretchFinder {
 public:
  StretchFinder(const Schedule& schedule, const History& history, std::size_t clients)
      : boundaries_(boundaries_in(history)), clients_(clients) {
    const std::vector<Boundary> scheduled = boundaries_in(schedule);
    const std::optional<std::size_t> first = first_scheduled(boundaries_, scheduled);
    is_placed_ = first.has_value();
    next_ = first.value_or(0);
    end_ = is_placed_ ? next_ + scheduled.size() : 0;
    for (const PathStep& step : schedule.path) follow(step.task, step.kind);
  }

  [[nodiscard]] const std::map<TaskId, std::vector<BackgroundWork>>& by_task() const {
    return stretches_;
  }

 private:
  void follow(TaskId task, EventKind kind) {
    if (is_boundary(kind) && is_placed_) now_.time = boundaries_[next_++].time;
    if (task == 0 || task < clients_ || is_boundary(kind)) return;
    const bool is_maintenance = task < first_own_task;
    const bool starts_call = kind == EventKind::maintain;
    // Between its calls, maintenance starts and wakes in the harness's code.
    if (is_maintenance && !starts_call && (kind == EventKind::wake || !stretches_.contains(task)))
      return;
    std::vector<BackgroundWork>& stretches = stretches_[task];
    const bool has_rested =
        is_maintenance ? starts_call : kind == EventKind::wake || kind == EventKind::sleep;
    ++now_.order;
    if (stretches.empty() || (has_rested && stretches.back().last.time < now_.time))
      stretches.push_back({.thread = task_name(task, clients_), .first = now_});
    stretches.back().last = latest_possible(is_maintenance);
    stretches.back().calls += starts_call ? 1 : 0;
  }

  /// The history may go on past the schedule's last call. Maintenance ends with the clients.
  Instant latest_possible(bool is_maintenance) {
    const bool is_past_schedule = next_ == end_ && end_ < boundaries_.size();
    if (is_past_schedule && (!is_placed_ || !is_maintenance || boundaries_[end_].is_clients))
      return after_everything;
    ++now_.order;
    const bool is_before_schedule = now_.time == earliest_time && next_ > 0;
    return {is_before_schedule ? boundaries_[next_ - 1].time : now_.time, now_.order};
  }

  std::vector<Boundary> boundaries_;
  std::size_t clients_;
  bool is_placed_ = false;  // whether the schedule agrees with the history
  std::size_t next_ = 0;    // indexes of boundaries
  std::size_t end_ = 0;
  Instant now_{earliest_time, first_background_order};
  std::map<TaskId, std::vector<BackgroundWork>> stretches_;
};

}  // namespace

std::string BackgroundWork::text() const {
  return calls == 0 ? "runs" : counted(calls, "call");
}

std::vector<BackgroundWork> background_work(const SavedRound& round, const History& history) {
  if (!round.schedule || !round.scenario) return {};
  const StretchFinder finder(*round.schedule, history, round.scenario->threads.size());
  std::vector<BackgroundWork> all;
  for (const auto& [task, stretches] : finder.by_task()) {
    all.insert(all.end(), stretches.begin(), stretches.end());
    all.back().unfinished = std::ranges::any_of(round.explanation.stacks, [&](const auto& stack) {
      return stack.step.empty() && stack.thread == all.back().thread;
    });
  }
  return all;
}

std::vector<BackgroundWork> joined_by_thread(const std::vector<BackgroundWork>& stretches) {
  std::vector<BackgroundWork> whole;
  for (const BackgroundWork& stretch : stretches) {
    if (whole.empty() || whole.back().thread != stretch.thread)
      whole.push_back({.thread = stretch.thread, .first = stretch.first});
    whole.back().last = stretch.last;
    whole.back().calls += stretch.calls;
    whole.back().unfinished = stretch.unfinished;
  }
  return whole;
}

}  // namespace hindsight
