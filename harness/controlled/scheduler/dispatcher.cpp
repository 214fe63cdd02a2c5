#include "harness/controlled/scheduler/dispatcher.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "harness/controlled/scheduler/livelock.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

/// Directed steps with no operation returning, after which the round goes on in fair mode.
constexpr std::uint64_t usual_steps_without_progress = 10'000;
/// A round has about this many times the steps if its ordinary accesses count.
constexpr std::uint64_t accesses_per_step = 16;
/// Fair turns with no operation returning, after which we look for a livelock.
constexpr std::uint64_t turns_before_suspicion = 64;

}  // namespace

void Dispatcher::attach(SharedRecord& shared, ContextSwitch& context_switch, bool explain) {
  shared_ = &shared;
  context_switch_ = &context_switch;
  explain_ = explain;
  log_.attach(shared.trace());
  suspension_.attach(shared.trace());
}

void Dispatcher::start_round(Task& first, Strategy* strategy, const RoundConfig& config,
                             std::uint64_t seed) {
  strategy_ = strategy;
  is_in_fair_setup_ = config.fair_setup;
  config_after_setup_ = config;
  config_ = config.fair_setup ? RoundConfig{.checks_heap = config.checks_heap,
                                            .reuse_memory = config.reuse_memory}
                              : config;
  clients_running_ = free_choice_ = false;
  running_ = &first;
  idle_ = nullptr;
  idle_since_ = nobody_idle;
  choices_ = questions_ = writes_ = 0;
  give_up_at_ = most_steps_without_progress_ =
      usual_steps_without_progress * (config.plain_accesses ? accesses_per_step : 1);
  seed_ = seed;
  queue_.clear();
  log_.start_round(strategy != nullptr, config);
  turns_.start_round(seed);
  timeouts_.start_round(config_);
  suspension_.start_round(config.may_suspend);
  observer_.note_progress();
  endless_spin_.forget();
  add(first);
}

void Dispatcher::update_mode() {
  quantum_end_ = patience_ = unasked_until_ = 0;
  directed_ =
      strategy_ != nullptr && !is_in_fair_setup_ && (clients_running_ || queue_.live().size() > 1);
}

void Dispatcher::renew_fair_setup() {
  turns_.start_round(seed_);
  timeouts_.start_round(config_);
  timeouts_.defer_all();
  writes_ = 0;
  for (Task* task : queue_.live()) {
    task->just_chosen = false;
    task->writes = 0;
    task->accesses_left = longest_plain_run;
    task->spins.start_operation();
  }
  observer_.note_progress();
  endless_spin_.forget();
}

void Dispatcher::end_fair_setup() {
  config_ = config_after_setup_;
  renew_fair_setup();
  is_in_fair_setup_ = false;
  update_mode();
}

void Dispatcher::start_clients(std::uint32_t count, std::size_t setup) {
  most_steps_without_progress_ += 16 * std::min<std::size_t>(setup, 25'000);
  // So that nothing is left of a long constructor or set-up, which a checkpoint does not repeat.
  turns_.start_round(seed_);
  give_up_at_ = choices_ + most_steps_without_progress_;
  visits_of_others_ = visits_;
  for (Task* task : queue_.live()) task->visits = task->visits_at_call = 0;
  timeouts_.set_clients_running(true);
  clients_ = {count, count};
  clients_running_ = free_choice_ = true;
  suspension_.set_available(true);
  running_->just_chosen = false;
  update_mode();
}

void Dispatcher::finish_client(Task& task) {
  --clients_.busy;
  wrote(task);  // which wakes maintenance, so that it can end
  suspension_.note_finished_client();
}

void Dispatcher::end_clients() {
  clients_running_ = free_choice_ = false;
  suspension_.set_available(false);
  timeouts_.set_clients_running(false);
  running_->just_chosen = false;
  update_mode();
}

void Dispatcher::add(Task& task) {
  task.just_chosen = task.in_operation = task.woke_spuriously = false;
  task.failed_spuriously = false;
  task.writes = task.visits = task.visits_at_call = 0;
  task.sync_targets.clear();
  task.last_stack = 0;
  task.events_at_switch = 0;
  task.accesses_left = longest_plain_run;
  task.held.clear();
  task.spins.start_operation();
  static constexpr Event start{};
  pending_[task.id] = &start;
  queue_.add(task);
  update_mode();
}

void Dispatcher::add_paused(Task& task, const Event* pending) {
  const bool is_runnable = std::exchange(task.runnable, false);
  pending_[task.id] = pending;
  queue_.add(task);
  queue_.set_runnable(task, is_runnable);
}

void Dispatcher::leave(Task& task) {
  shared_->trace().set_stack_of(task.id, 0);
  queue_.remove(task);
  update_mode();
  reschedule(task, false);
  __builtin_unreachable();
}

/// A fair set-up may end while the task waits. It is then chosen for this step, which must be
/// logged.
[[gnu::noinline]] Event& Dispatcher::end_turn_before(Task& task, Event& event) {
  reschedule_before(task, event, true);
  if (!directed_) return event;
  task.just_chosen = false;
  return note(task, event);
}

[[gnu::noinline]] Event& Dispatcher::note_carefully(Event& event) {
  log_.finish_pending_write();
  if (log_.is_full()) {
    give_up_directing();
    return event;
  }
  const std::uint32_t stack = event.pc != 0 ? observer_.record_stack() : 0;
  Event& logged = log_.append(event.task, event);
  logged.stack = stack;
  return logged;
}

void Dispatcher::offer_switch(Task& task, const Event& event) {
  const bool spinning =
      visits_ >= unasked_until_ && task.spins.seems_to_spin(event.pc, event.address, writes_);
  if (spinning && queue_.runnable().size() > 1) shared_->tally().search.spins_cut.add(1);
  if (spinning || !uses_quantum(task)) reschedule_before(task, event, spinning);
  task.just_chosen = false;
}

// Flattened, since each frame between a hook and a switch costs a mispredicted return.
[[gnu::flatten]] Event& Dispatcher::directed_step(Task& task, Event& event) {
  offer_switch(task, event);
  if (suspension_.is_available()) offer_suspension(task, event);
  return note(task, event);
}

[[gnu::noinline]] void Dispatcher::offer_suspension(Task& task, const Event& event) {
  if (!directed_ || !suspension_.suits(task)) return;
  {
    const Uncontrolled harness;
    if (strategy_->pick({log_.size()}, 2) == 0) return;
  }
  suspension_.suspend(task, event.kind);
  note(task, {.pc = event.pc, .address = event.address, .kind = EventKind::suspend});
  await_resumption(task, EventKind::resume);
}

[[gnu::noinline]] void Dispatcher::await_resumption(Task& task, EventKind kind) {
  await(task, suspension_.resumption(), kind, nullptr);
}

void Dispatcher::yield(Task& task, const void* pc) {
  Event event = event_at(EventKind::yield, {pc});
  reschedule_before(task, event, true);
  task.just_chosen = false;
  note(task, event);
}

void Dispatcher::interrupt_long_run(Task& task, const void* pc) {
  give_up_at_ -= std::min<std::uint64_t>(give_up_at_, longest_plain_run / 64);
  if (directed_ && queue_.runnable().size() > 1) shared_->tally().search.spins_cut.add(1);
  yield(task, pc);
}

void Dispatcher::begin_maintenance(Task& task, bool yielding) {
  Event event{.kind = EventKind::maintain};
  task.spins.start_operation();
  task.accesses_left = longest_plain_run;
  if (yielding || (queue_.live().size() > 1 && !uses_quantum(task)))
    reschedule_before(task, event, yielding);
  if (suspension_.is_active()) await_resumption(task, EventKind::wake);
  enter_operation(task);
  note(task, event);
}

/// Only a call that has written has stores for others to miss.
[[gnu::noinline]] void Dispatcher::offer_late_return(Task& task) {
  if (task.writes != task.writes_at_call && !uses_quantum(task))
    reschedule_before(task, return_event, false);
}

void Dispatcher::end_suspicion() {
  turns_.note_progress();
  const Uncontrolled harness;
  observer_.note_progress();
  endless_spin_.forget();
}

bool Dispatcher::await(Task& task, const Wait& wait, EventKind kind, const void* pc) {
  Event event = event_at(kind, {pc, wait.object});
  if (pc == nullptr || kind == EventKind::join) event.size = 0;  // the object is the harness's
  ++visits_;
  queue_.start_wait(task, wait);
  timeouts_.arm(task);
  // Never twice running, so that a thread which nothing wakes is still seen to be stuck.
  task.may_wake_spuriously = config_.spurious_wakeups && directed_ &&
                             (wait.what == Awaited::condition || wait.what == Awaited::futex) &&
                             wait.alternatives.empty() && wait.deadline > world_.now() &&
                             !std::exchange(task.woke_spuriously, false);
  if (!wait_is_over(task)) {
    queue_.changed(wait.object);  // a waiting writer may keep readers out
    reschedule_before(task, event, true);
  } else if (directed_) {
    offer_switch(task, event);
  } else if (turns_.take_step()) {
    reschedule_before(task, event, true);
  }
  task.just_chosen = task.waiting = false;
  const bool over = wait_is_over(task);
  const bool is_spurious = !over && task.may_wake_spuriously;
  const bool timed_out = !over && !is_spurious;
  task.woke_spuriously = task.woke_spuriously || is_spurious;
  if (timed_out) {
    timeouts_.note_expiry(task);
    world_.advance_to(wait.deadline);
  }
  Event& ended = note(task, event);
  ended.failed = timed_out;
  ended.after = is_spurious ? 1 : 0;
  return !timed_out;
}

bool Dispatcher::await_work(Task& task, std::uint64_t since) {
  if (writes_by_others(task) != since) return false;
  idle_ = &task;
  idle_since_ = writes_;
  await(task, {Awaited::work, &idle_}, EventKind::wake, nullptr);
  task.just_chosen = true;
  return true;
}

void Dispatcher::unobserved(Task& task, const std::function<void()>& action) {
  const auto before =
      std::tuple(directed_, turns_, writes_, task.writes, task.accesses_left, task.just_chosen);
  directed_ = false;
  unasked_until_ = 0;
  turns_.set_length(task.accesses_left = ~0U);
  action();
  std::tie(directed_, turns_, writes_, task.writes, task.accesses_left, task.just_chosen) = before;
}

[[gnu::flatten]] void Dispatcher::reschedule_before(Task& task, const Event& step, bool yielding) {
  pending_[task.id] = &step;
  reschedule(task, yielding);
}

void Dispatcher::reschedule(Task& task, bool yielding) {
  const Uncontrolled harness;
  if (explain_ || idle_ != nullptr || queue_.runnable().empty() || choices_ >= give_up_at_)
    prepare_choice(task, yielding);
  const bool fair = !directed_;
  Task& next = fair ? choose_fairly(task) : choose_directed(task, yielding);
  if (&next != &task) context_switch_->transfer(task, next);
  if (fair) scrub_stack();
}

/// All that is seldom needed before a choice.
[[gnu::noinline]] void Dispatcher::prepare_choice(Task& task, bool yielding) {
  log_.finish_pending_write();
  if (explain_ && task.live)
    shared_->trace().set_stack_of(task.id, task.last_stack = observer_.record_stack());
  if (idle_ != nullptr && idle_ != &task && (yielding || !task.live || writes_ != idle_since_)) {
    queue_.notify(&idle_, 1);
    idle_ = nullptr;
    idle_since_ = nobody_idle;
  }
  if (queue_.runnable().empty() && !suspension_.resume_if_harmless() &&
      !timeouts_.expire_earliest()) {
    observer_.report_standstill(Ending::deadlock);
  }
  if (directed_ && choices_ >= give_up_at_) give_up_directing();
}

void Dispatcher::hand_over(Task& task, Task& next) {
  next.just_chosen = true;
  next.accesses_left = longest_plain_run;
  if (&next == &task) return;
  observer_.note_switch(task);
  running_ = &next;
  task.visits = own_visits();
  task.events_at_switch = log_.size();
  visits_of_others_ = visits_ - next.visits;
}

Task& Dispatcher::choose_directed(Task& task, bool yielding) {
  ++choices_;
  ++questions_;
  const bool has_claim = task.runnable && !std::exchange(free_choice_, false);
  Task& next = queue_.task(strategy_->choose(
      {queue_.runnable(), has_claim ? task.id : no_task, yielding, log_.size(), pending_.data(),
       clients_running_, own_visits(), own_visits() - task.visits_at_call}));
  hand_over(task, next);
  quantum_end_ = choices_ + strategy_->quantum();
  horizon_ = visits_of_others_ + strategy_->horizon();
  patience_ = explain_ || suspension_.is_available() ? 0 : strategy_->patience();
  unasked_until_ = std::min(horizon_, visits_of_others_ + next.visits_at_call + patience_);
  return next;
}

[[gnu::noinline]] Task& Dispatcher::choose_fairly(Task& task) {
  shared_->progress().heartbeat.add(1);
  const Instant duration = turns_.end_turn();
  if (queue_.live().size() > 1) {
    world_.advance_to(world_.now() + duration);
    timeouts_.allow_due();
  }
  if (turns_.without_progress() % turns_before_suspicion == 0) suspension_.resume_if_harmless();
  if (task.live && turns_.without_progress() > turns_before_suspicion)
    check_for_livelock(task, duration);
  turns_.start_turn(queue_.live().size() == 1);
  Task& next = queue_.task(next_after(task.id, queue_.runnable()));
  hand_over(task, next);
  return next;
}

/// Tasks that go in circles may be waiting for a sleeper, so its timeout expires first.
void Dispatcher::check_for_livelock(const Task& task, Instant turn) {
  if (observer_.has_lock_cycle()) observer_.report_standstill(Ending::deadlock);
  observer_.sample_state(task);
  const auto circles = [this](TaskId id) { return observer_.goes_in_circles(id); };
  if (std::ranges::all_of(queue_.runnable(), circles) &&
      !timeouts_.expire_earliest(std::not_fn(circles))) {
    observer_.report_standstill(Ending::livelock);
  }
  endless_spin_.note_turn(*pending_[task.id], turn);
  if (!endless_spin_.is_certain()) return;
  if (!timeouts_.expire_earliest()) observer_.report_standstill(Ending::endless_spin);
}

[[gnu::noinline]] void Dispatcher::give_up_directing() {
  strategy_ = nullptr;
  turns_.set_length(1);
  shared_->tally().search.spins_cut.add(1);
  update_mode();
}

/// It goes only by what every round logs, so that a replay with a trace comes to the same answer.
bool Dispatcher::may_be_held_by_others(Range block) const {
  constexpr std::size_t recent_steps = 16;
  constexpr std::uint64_t untagged = (std::uint64_t{1} << 48U) - 1;
  const auto names_block = [&](const Event& event) {
    const bool has_value = event.is_atomic() && event.origin <= Origin::sync_builtin;
    return block.covers({event.address, 1}) ||
           (has_value && block.covers({event.before & untagged, 1}));
  };
  return std::ranges::any_of(queue_.live(), [&](const Task* task) {
    if (task == running_ || !task->in_operation) return false;
    const std::span<const Event> events = shared_->trace().events().first(task->events_at_switch);
    return std::ranges::any_of(
        events.last(std::min(events.size(), recent_steps)),
        [&](const Event& event) { return event.task == task->id && names_block(event); });
  });
}

bool Dispatcher::others_could_run() const {
  return std::ranges::any_of(queue_.live(), [&](const Task* task) {
    return task != running_ && (task->runnable || task->wait.deadline != never || task == idle_);
  });
}

}  // namespace hindsight
