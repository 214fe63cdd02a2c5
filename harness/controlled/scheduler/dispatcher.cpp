#include "harness/controlled/scheduler/dispatcher.hpp"

#include <algorithm>
#include <cstring>
#include <tuple>

#include "harness/controlled/scheduler/livelock.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

/// Directed steps with no operation returning, after which turns become fair.
constexpr std::uint64_t patience = 10'000;
/// Plain accesses in a row after which a task gives way, in case it spins on one.
constexpr std::uint32_t longest_plain_run = 4096;
constexpr std::uint32_t first_turn = 20'000;
constexpr std::uint64_t turns_before_suspicion = 64;

/// A real machine may stall a thread for this long at any moment, so a shorter timeout may expire
/// early: at any step. A longer one expires when its time has passed, or nothing else helps.
constexpr Instant longest_stall = VirtualWorld::second / 50;
/// Early timeouts move the clock, and many of them would add up to expire a guard against deadlock.
constexpr Instant most_stalling_per_operation = 4 * longest_stall;
/// In fair turns, time passes as on a slow machine.
constexpr Instant step_time = 25;
constexpr Instant yield_time = 10 * VirtualWorld::microsecond;

std::uint64_t number(const volatile void* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

void mark_chosen(Task& task) {
  task.fresh = true;
  task.accesses_left = longest_plain_run;
}

bool is_over(const Task& task) {
  return task.wait.is_over != nullptr ? task.wait.is_over(task) : task.notified != nullptr;
}

bool listens_to(const Task& task, const volatile void* object, std::uint32_t mask) {
  const Wait& wait = task.wait;
  return task.waiting && task.notified == nullptr && wait.is_over == nullptr &&
         (wait.mask & mask) != 0 &&
         (wait.object == object || std::ranges::count(wait.alternatives, object) > 0);
}

}  // namespace

void Scheduler::attach(const Board& board, Vehicle& vehicle, VirtualWorld& world,
                       Observer& observer, bool may_suspend) {
  board_ = &board;
  vehicle_ = &vehicle;
  world_ = &world;
  observer_ = &observer;
  may_suspend_ = may_suspend;
  events_ = board.event_space();
  // Reserved, so that no hook allocates from the structure's heap.
  live_.reserve(task_limit);
  runnable_.reserve(task_limit);
}

void Scheduler::start_round(Task& first, Strategy* strategy, RoundStyle style, std::uint64_t seed,
                            bool explain) {
  for (Task* task : live_) task->live = task->runnable = task->waiting = false;
  live_.clear();
  runnable_.clear();
  strategy_ = strategy;
  style_ = style;
  event_count_ = 0;
  if (strategy != nullptr) {  // or else the last directed round stays on the board, to be saved
    (*board_)->style = style;
    (*board_)->events.set(0);
  }
  explain_ = explain;
  clients_running_ = free_choice_ = suspension_left_ = passed_a_suspension_ = false;
  running_ = &first;
  idle_ = suspended_ = nullptr;
  choices_ = writes_ = waits_ = steps_without_progress_ = turns_without_progress_ = 0;
  turn_length_ = turn_left_ = first_turn;
  last_return_time_ = world_->now();
  has_deferred_timeout_ = false;
  fairness_ = Random(seed, 2);
  observer_->note_progress();
  add(first);
}

void Scheduler::update_mode() {
  lease_ = 0;
  directed_ = strategy_ != nullptr && (clients_running_ || live_.size() > 1);
}

void Scheduler::start_clients(std::uint32_t count) {
  clients_ = busy_clients_ = count;
  clients_running_ = free_choice_ = true;
  suspension_left_ = may_suspend_;
  running_->fresh = false;
  update_mode();
}

void Scheduler::finish_client(Task& task) {
  --busy_clients_;
  wrote(task);  // which wakes maintenance, so that it can end
  if (suspended_ == nullptr || busy_clients_ > (suspended_->id < clients_ ? 1 : 0)) return;
  passed_a_suspension_ = suspension_tells_;
  resume();
}

void Scheduler::end_clients() {
  clients_running_ = free_choice_ = suspension_left_ = false;
  running_->fresh = false;
  update_mode();
}

void Scheduler::set_runnable(Task& task, bool runnable) {
  if (task.runnable == runnable) return;
  task.runnable = runnable;
  const auto position = std::lower_bound(runnable_.begin(), runnable_.end(), task.id);
  if (runnable) {
    runnable_.insert(position, task.id);
  } else {
    runnable_.erase(position);
  }
}

void Scheduler::add(Task& task) {
  task.live = true;
  task.fresh = task.in_operation = false;
  task.writes = 0;
  task.last_stack = 0;
  task.accesses_left = longest_plain_run;
  task.held.clear();
  task.spins.start_operation();
  by_id_[task.id] = &task;
  live_.push_back(&task);
  set_runnable(task, true);
  update_mode();
}

void Scheduler::leave(Task& task) {
  task.live = false;
  (*board_)->task_stacks[task.id] = 0;
  set_runnable(task, false);
  live_.erase(std::find(live_.begin(), live_.end(), &task));
  changed(&task);
  update_mode();
  reschedule(task, false);
  __builtin_unreachable();
}

Event& Scheduler::note(Task& task, EventKind kind, Site site) {
  if (!directed_) return unrecorded_;
  finish_pending_write();
  if (event_count_ == events_.size()) {
    give_up_directing();
    return unrecorded_;
  }
  Event& event = events_[event_count_];
  event = {number(site.pc), number(site.object), 0, 0, 0, task.id, kind, 0, 0, false};
  if (explain_ && site.pc != nullptr) {
    const Uncontrolled harness;
    event.stack = observer_->record_stack();
  }
  (*board_)->events.set(++event_count_);
  return event;
}

void Scheduler::capture_value(Event& event, std::size_t size) {
  if (&event == &unrecorded_) return;
  std::memcpy(&event.before, Range{event.address}.data(), size);
  event.after = event.before;
  if (event.kind == EventKind::write) {
    unfinished_write_ = &event;
    unfinished_size_ = size;
  } else {
    event.size = size & 0xFU;
  }
}

void Scheduler::capture_written_value() {
  Event& event = *std::exchange(unfinished_write_, nullptr);
  std::memcpy(&event.after, Range{event.address}.data(), unfinished_size_);
  event.size = unfinished_size_ & 0xFU;
}

/// Leaves the task just as if it had been chosen, or a replay, which asks at each step, would
/// differ.
bool Scheduler::uses_lease(Task& task) {
  if (lease_ == 0 || idle_ != nullptr || steps_without_progress_ >= patience) return false;
  --lease_;
  ++choices_;
  ++steps_without_progress_;
  mark_chosen(task);
  return true;
}

void Scheduler::offer_switch(Task& task, Site site) {
  const bool spinning = task.spins.seems_to_spin(number(site.pc), number(site.object), writes_);
  if (spinning && runnable_.size() > 1) (*board_)->search.spins_cut.add(1);
  if (spinning || (!task.fresh && !uses_lease(task))) reschedule(task, spinning);
  task.fresh = false;
}

// Flattened, since each frame between a hook and a switch costs a mispredicted return.
[[gnu::flatten]] Event& Scheduler::directed_step(Task& task, EventKind kind, Site site) {
  offer_switch(task, site);
  if (suspension_left_) offer_suspension(task, kind, site);
  return note(task, kind, site);
}

void Scheduler::yield(Task& task, EventKind kind, Site site) {
  reschedule(task, true);
  task.fresh = false;
  note(task, kind, site);
}

void Scheduler::interrupt_long_run(Task& task, Site site) {
  steps_without_progress_ += longest_plain_run / 64;
  if (directed_ && runnable_.size() > 1) (*board_)->search.spins_cut.add(1);
  yield(task, EventKind::yield, {site.pc});
}

[[gnu::flatten]] Event& Scheduler::begin_operation(Task& task, EventKind kind, bool yielding) {
  task.spins.start_operation();
  task.accesses_left = longest_plain_run;
  if (yielding || (!task.fresh && live_.size() > 1 && !uses_lease(task)))
    reschedule(task, yielding);
  if (kind == EventKind::maintain && suspended_ != nullptr) await_resumption(task, EventKind::wake);
  task.in_operation = true;
  task.call_time = world_->now();
  return note(task, kind);
}

[[gnu::flatten]] void Scheduler::end_operation(Task& task) {
  note(task, EventKind::ret);
  task.fresh = task.in_operation = false;
  steps_without_progress_ = 0;
  last_return_time_ = world_->now();
  if (has_deferred_timeout_) allow_due_timeouts();
  if (live_.size() == 1) turn_length_ = turn_left_ = first_turn;
  if (std::exchange(turns_without_progress_, 0) > 0) {
    const Uncontrolled harness;
    observer_->note_progress();
  }
}

bool Scheduler::await(Task& task, const Wait& wait, EventKind kind, const void* pc) {
  task.wait = wait;
  task.waiting = true;
  task.notified = nullptr;
  task.wait_order = ++waits_;
  task.may_time_out = wait.deadline != never && may_expire_early(wait.deadline);
  if (!task.may_time_out && wait.deadline - world_->now() <= longest_stall)
    has_deferred_timeout_ = true;
  if (!is_over(task)) {
    set_runnable(task, task.may_time_out);
    reschedule(task, true);
  } else if (directed_) {
    offer_switch(task, {pc, wait.object});
  } else if (--turn_left_ == 0) {
    reschedule(task, true);
  }
  task.fresh = task.waiting = false;
  const bool over = is_over(task);
  if (!over) world_->advance_to(wait.deadline);
  note(task, kind, {pc, wait.object}).failed = !over;
  return over;
}

void Scheduler::changed(const volatile void* object) {
  for (Task* task : live_) {
    if (task->waiting && task->wait.object == object) {
      set_runnable(*task, task->may_time_out || is_over(*task));
    }
  }
}

int Scheduler::notify(const volatile void* object, int most, std::uint32_t mask) {
  int count = 0;
  for (; count < most; ++count) {
    Task* first = nullptr;
    for (Task* task : live_) {
      if (!listens_to(*task, object, mask)) continue;
      if (first == nullptr || task->wait_order < first->wait_order) first = task;
    }
    if (first == nullptr) break;
    first->notified = object;
    set_runnable(*first, true);
  }
  return count;
}

bool Scheduler::await_work(Task& task, std::uint64_t since) {
  if (writes_by_others(task) != since) return false;
  idle_ = &task;
  idle_since_ = writes_;
  await(task, {Awaited::work, &idle_}, EventKind::wake, nullptr);
  task.fresh = true;
  return true;
}

void Scheduler::unobserved(Task& task, const std::function<void()>& action) {
  const auto before =
      std::tuple(directed_, turn_left_, writes_, task.writes, task.accesses_left, task.fresh);
  directed_ = false;
  turn_left_ = task.accesses_left = ~0U;
  action();
  std::tie(directed_, turn_left_, writes_, task.writes, task.accesses_left, task.fresh) = before;
}

void Scheduler::reschedule(Task& task, bool yielding) {
  const Uncontrolled harness;
  finish_pending_write();
  if (explain_ && task.live)
    (*board_)->task_stacks[task.id] = task.last_stack = observer_->record_stack();
  if (idle_ != nullptr && idle_ != &task && (yielding || !task.live || writes_ != idle_since_)) {
    notify(&idle_, 1);
    idle_ = nullptr;
  }
  if (runnable_.empty() && !resume_if_harmless() && !expire_earliest_timeout())
    observer_->report_standstill(false);
  if (directed_ && ++steps_without_progress_ > patience) give_up_directing();

  const bool fair = !directed_;
  Task& next = *by_id_[fair ? choose_fairly(task) : choose_directed(task, yielding)];
  mark_chosen(next);
  if (&next != &task) {
    observer_->note_switch(task);
    running_ = &next;
    vehicle_->transfer(task, next);
  }
  if (fair) scrub_stack();
}

TaskId Scheduler::choose_directed(const Task& task, bool yielding) {
  ++choices_;
  const bool has_claim = task.runnable && !std::exchange(free_choice_, false);
  const TaskId next =
      strategy_->choose({runnable_, has_claim ? task.id : no_task, yielding, event_count_});
  lease_ = strategy_->lease();
  return next;
}

[[gnu::noinline]] TaskId Scheduler::choose_fairly(Task& task) {
  (*board_)->heartbeat.add(1);
  ++turns_without_progress_;
  if (live_.size() > 1) {
    const Instant steps = turn_length_ - std::min(turn_left_, turn_length_);
    world_->advance_to(world_->now() + steps * step_time + (turn_left_ > 0 ? yield_time : 0));
    allow_due_timeouts();
  }
  if (turns_without_progress_ % turns_before_suspicion == 0) resume_if_harmless();
  if (task.live && turns_without_progress_ > turns_before_suspicion) check_for_livelock(task);
  // Short turns settle a livelock quickly. Long ones let slow work run at nearly its own speed.
  const std::uint32_t longest = turns_without_progress_ < 4096 ? 64 : 32768;
  turn_length_ = turn_left_ = fairness_.between(1U, longest);
  return next_after(task.id, runnable_);
}

void Scheduler::give_up_directing() {
  strategy_ = nullptr;
  turn_length_ = turn_left_ = 1;
  (*board_)->search.spins_cut.add(1);
  update_mode();
}

void Scheduler::check_for_livelock(const Task& task) {
  if (observer_->has_lock_cycle()) observer_->report_standstill(false);
  observer_->sample_state(task);
  const auto circles = [this](TaskId id) { return observer_->goes_in_circles(id); };
  if (std::ranges::all_of(runnable_, circles) && !expire_earliest_timeout(/*skip_circling=*/true))
    observer_->report_standstill(true);
}

bool Scheduler::may_expire_early(Instant deadline) const {
  if (deadline - world_->now() > longest_stall) return false;
  if (deadline <= world_->now() || style_.rules == Rules::first) return true;
  Instant oldest_call = last_return_time_;
  for (const Task* task : live_) {
    if (task->in_operation) oldest_call = std::min(oldest_call, task->call_time);
  }
  return deadline - oldest_call <= most_stalling_per_operation;
}

[[gnu::noinline]] void Scheduler::allow_due_timeouts() {
  for (Task* task : live_) {
    if (task->runnable || task->wait.deadline == never || !may_expire_early(task->wait.deadline))
      continue;
    task->may_time_out = true;
    set_runnable(*task, true);
  }
}

[[gnu::noinline]] bool Scheduler::expire_earliest_timeout(bool skip_circling) {
  Task* earliest = nullptr;
  for (Task* task : live_) {
    if (task->runnable || task->wait.deadline == never) continue;
    if (skip_circling && observer_->goes_in_circles(task->id)) continue;
    if (earliest == nullptr || task->wait.deadline < earliest->wait.deadline) earliest = task;
  }
  if (earliest == nullptr) return false;
  earliest->may_time_out = true;
  set_runnable(*earliest, true);
  return true;
}

bool Scheduler::others_could_run() const {
  return std::any_of(live_.begin(), live_.end(), [&](const Task* task) {
    return task != running_ && (task->runnable || task->wait.deadline != never || task == idle_);
  });
}

}  // namespace hindsight
