// Runs one task at a time, and switches between them at the hooks. It has two modes.
//
// - *Directed*: a strategy picks each step, and each is recorded as an event.
// - *Fair*: tasks take turns, and the hooks only count steps. That is so while one task is alone,
//   and for the rest of a round that has stopped making progress or filled the log. A
//   round may also have a fair set-up. A strategy may starve a task, so only a round that is stuck
//   in this mode is a hang.
//
// Every member is called by the running task, with controlled_task set.
#pragma once

#include <cstdint>
#include <functional>

#include <algorithm>
#include <utility>
#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/scheduler/context_switch.hpp"
#include "harness/controlled/scheduler/endless_spin.hpp"
#include "harness/controlled/scheduler/event_log.hpp"
#include "harness/controlled/scheduler/fair_turns.hpp"
#include "harness/controlled/scheduler/suspension.hpp"
#include "harness/controlled/scheduler/timeouts.hpp"
#include "harness/controlled/strategies/strategy.hpp"

namespace hindsight {

class Dispatcher {
 public:
  /// What the dispatcher needs of the rest of the runtime. It calls these uncontrolled.
  class Observer {
   public:
    virtual ~Observer() = default;
    /// The calling task's stack in the shared record, or 0 if the round is not being explained.
    virtual std::uint32_t record_stack() = 0;
    /// At the end of a fair turn, by the task that had it.
    virtual void sample_state(const Task& task) = 0;
    /// Whether the task has long been in states that were sampled before.
    virtual bool goes_in_circles(TaskId task) = 0;
    virtual bool has_lock_cycle() = 0;
    virtual void note_progress() = 0;
    virtual void note_switch(const Task& from) = 0;
    [[noreturn]] virtual void report_standstill(Ending ending) = 0;
  };

  Dispatcher(VirtualWorld& world, Observer& observer) : world_(world), observer_(observer) {}
  void attach(SharedRecord& shared, ContextSwitch& context_switch, bool explain);

  /// `first` is the calling task, and the only one. With no strategy, the whole round is fair.
  void start_round(Task& first, Strategy* strategy, const RoundConfig& config, std::uint64_t seed);
  /// Whether the round has a fair set-up, and that has not ended. Until it does, the round runs as
  /// the plainest one would, so that its set-up is the same whatever is drawn for the rest.
  [[nodiscard]] bool is_in_fair_setup() const { return is_in_fair_setup_; }
  /// Where a checkpoint may have been taken in such a set-up. It forgets all that one does not
  /// keep.
  void renew_fair_setup();
  void end_fair_setup();
  /// Until `end_clients`, the round is directed even with one task, so that a failure has a trace.
  /// `setup` is how many operations came before, since a larger structure has longer operations.
  void start_clients(std::uint32_t count, std::size_t setup = 0);
  /// The calling client has made all its calls.
  void finish_client(Task& task);
  [[nodiscard]] bool any_client_busy() const { return clients_.busy > 0; }
  void end_clients();

  void add(Task& task);
  /// For a task that a checkpoint has put back where `pending_of` gave that.
  void add_paused(Task& task, const Event* pending);
  [[nodiscard]] const Event* pending_of(const Task& task) const { return pending_[task.id]; }
  /// The calling task has finished.
  [[noreturn]] void leave(Task& task);

  /// Lets other tasks run first. Returns the event for the caller to complete: the log's copy, or
  /// in fair mode the same one.
  [[gnu::always_inline]] Event& step(Task& task, Event& event) {
    if (is_granted(task)) return take_granted_step(task, event);
    event.task = task.id;
    ++visits_;
    if (directed_) return directed_step(task, event);
    return turns_.take_step() ? end_turn_before(task, event) : event;
  }

  /// Whether the strategy's last choice covers the task's next step, which then is only logged.
  [[gnu::always_inline, nodiscard]] bool is_granted(const Task& task) const {
    return visits_ + 1 < unasked_until_ && (task.just_chosen || has_quantum()) && !log_.is_full();
  }
  [[gnu::always_inline]] Event& take_granted_step(Task& task, const Event& event) {
    ++visits_;
    if (!std::exchange(task.just_chosen, false)) spend_quantum(task);
    return log_.append(task.id, event);
  }
  /// Whether the next step is within a fair turn, and so is only counted.
  [[gnu::always_inline, nodiscard]] bool is_within_fair_turn() const {
    return !directed_ && turns_.has_steps_left();
  }
  [[gnu::always_inline]] void count_fair_step() {
    turns_.take_step();
    ++visits_;
  }

  /// As `step`, for an event before which no other task gets to run.
  [[gnu::always_inline]] Event& note(Task& task, Event& event) {
    if (directed_ && !explain_ && !log_.is_full()) return log_.append(task.id, event);
    event.task = task.id;
    return directed_ ? note_carefully(event) : event;
  }
  void note(Task& task, Event&& event) { note(task, event); }

  /// An ordinary read or write of memory that another thread might see.
  Event& plain_access(Task& task, Event& event) {
    if (config_.plain_accesses) return step(task, event);
    ++visits_;
    task.just_chosen = false;
    if (--task.accesses_left == 0) interrupt_long_run(task, Range{event.pc}.data());
    return event;
  }
  /// Does what `plain_access` and `wrote` would, if that is only to count. Otherwise false.
  [[gnu::always_inline]] bool only_counts(Task& task, EventKind kind) {
    if (config_.plain_accesses) {
      if (!is_within_fair_turn()) return false;
      count_fair_step();
    } else {
      if (task.accesses_left == 1) return false;
      --task.accesses_left;
      task.just_chosen = false;
      ++visits_;
    }
    if (kind == EventKind::write) wrote(task);
    return true;
  }

  /// The task has changed something that another might be waiting for.
  void wrote(Task& task) {
    ++task.writes;
    ++writes_;
  }

  void yield(Task& task, const void* pc);

  /// Asks the strategy whether the step that was just taken has this weakness. Returns one of its
  /// options, counted from 1, or 0. Call it uncontrolled.
  std::uint32_t pick(Weakness weakness, const Event& step, std::size_t options) {
    if (!directed_ || options == 0) return 0;
    return strategy_->pick({log_.size() - 1, weakness, step.pc, step.address},
                           static_cast<std::uint32_t>(options + 1));
  }

  /// A step that the task can take only once the wait is over. False if it timed out instead. In
  /// some rounds, a wait on a condition variable or a futex may also end for no reason.
  bool await(Task& task, const Wait& wait, EventKind kind, const void* pc);

  /// Around each operation. Returns the call's event, or null if it has none.
  [[gnu::always_inline]] Event* begin_operation(Task& task) {
    task.spins.start_operation();
    task.accesses_left = longest_plain_run;
    if (queue_.live().size() > 1 && !uses_quantum(task)) reschedule_before(task, call_event, false);
    enter_operation(task);
    return directed_ ? &note_boundary(task, call_event) : nullptr;
  }
  [[gnu::always_inline]] void end_operation(Task& task) {
    if (config_.late_returns && directed_) [[unlikely]]
      offer_late_return(task);
    if (directed_) {
      note_boundary(task, return_event);
    } else if (queue_.live().size() == 1) {
      turns_.start_long_turn();
    }
    task.just_chosen = task.in_operation = false;
    give_up_at_ = choices_ + most_steps_without_progress_;
    timeouts_.note_return();
    if (turns_.without_progress() > 0) [[unlikely]]
      end_suspicion();
  }
  /// While a task is suspended, maintenance starts no new step, so that the clients cannot count on
  /// it.
  void begin_maintenance(Task& task, bool yielding);

  /// Sleeps until another task has written or yielded since `writes_by_others` had this value.
  /// False if one had already.
  bool await_work(Task& task, std::uint64_t since);
  [[nodiscard]] std::uint64_t writes_by_others(const Task& task) const {
    return writes_ - task.writes;
  }

  /// Runs `action` with no switch and no event, for work that happens in some rounds only.
  void unobserved(Task& task, const std::function<void()>& action);

  Instant read_clock() {
    timeouts_.note_clock_use(*running_);
    endless_spin_.note_clock_use();
    // A task that watches the clock may be waiting for one that yields often. A long turn for each
    // of those yields would use up its patience.
    if (!directed_ && queue_.runnable().size() > 1) turns_.cut_short();
    return world_.read_clock(!directed_ && queue_.live().size() > 1);
  }

  /// Accesses and steps, in all rounds so far.
  [[nodiscard]] std::uint64_t visits() const { return visits_; }
  /// Those of the running task since the clients started.
  [[nodiscard]] std::uint64_t own_visits() const { return visits_ - visits_of_others_; }
  [[nodiscard]] const Timeouts& timeouts() const { return timeouts_; }

  [[nodiscard]] const RoundConfig& config() const { return config_; }
  RunQueue& queue() { return queue_; }
  EventLog& log() { return log_; }
  [[nodiscard]] const Suspension& suspension() const { return suspension_; }
  [[nodiscard]] bool is_directed() const { return directed_; }
  /// In this round, and how many of those the strategy was asked for.
  [[nodiscard]] std::uint64_t choices() const { return choices_; }
  [[nodiscard]] std::uint64_t questions() const { return questions_; }
  [[nodiscard]] const Task& running() const { return *running_; }
  /// Whether some task but the running one could move, now or after a timeout.
  [[nodiscard]] bool others_could_run() const;
  /// Whether one of those stopped in mid-call just after it had used the block, or read its
  /// address.
  [[nodiscard]] bool may_be_held_by_others(Range block) const;

 private:
  /// Plain accesses in a row after which a task gives way, in case it spins on one.
  static constexpr std::uint32_t longest_plain_run = 4096;
  static constexpr std::uint64_t nobody_idle = ~std::uint64_t{0};

  static constexpr Event call_event{.kind = EventKind::call};
  static constexpr Event return_event{.kind = EventKind::ret};

  Event& directed_step(Task& task, Event& event);
  Event& end_turn_before(Task& task, Event& event);
  Event& note_carefully(Event& event);
  [[gnu::always_inline]] Event& note_boundary(const Task& task, const Event& boundary) {
    if (!explain_ && !log_.is_full()) return log_.append(task.id, boundary);
    (unlogged_ = boundary).task = task.id;
    return note_carefully(unlogged_);
  }
  [[gnu::always_inline]] void enter_operation(Task& task) {
    task.base_frame = address_of(__builtin_dwarf_cfa());
    task.in_operation = true;
    task.writes_at_call = task.writes;
    task.visits_at_call = own_visits();
    unasked_until_ = std::min(horizon_, visits_ + patience_);
    if (config_.late_returns) task.just_chosen = false;
    timeouts_.note_call(task);
  }

  [[gnu::always_inline, nodiscard]] bool has_quantum() const {
    return choices_ < quantum_end_ && choices_ < give_up_at_ && writes_ <= idle_since_;
  }
  /// A replay has no quanta, and asks its strategy at each step. So this counts just as a choice of
  /// the task would, or the replay would differ.
  [[gnu::always_inline]] void spend_quantum(Task& task) {
    ++choices_;
    task.accesses_left = longest_plain_run;
  }
  /// False if the strategy must be asked. If true, the task counts as just chosen.
  [[gnu::always_inline]] bool uses_quantum(Task& task) {
    if (task.just_chosen) return true;
    if (visits_ >= horizon_ || !has_quantum()) return false;
    spend_quantum(task);
    return task.just_chosen = true;
  }
  void end_suspicion();
  void offer_switch(Task& task, const Event& event);
  void offer_suspension(Task& task, const Event& event);
  void offer_late_return(Task& task);
  void await_resumption(Task& task, EventKind kind);
  void interrupt_long_run(Task& task, const void* pc);
  /// Picks the next task, and returns when that is `task`.
  void reschedule(Task& task, bool yielding);
  void reschedule_before(Task& task, const Event& step, bool yielding);
  void prepare_choice(Task& task, bool yielding);
  Task& choose_directed(Task& task, bool yielding);
  Task& choose_fairly(Task& task);
  /// Makes `next` the running task, in all but the processor.
  void hand_over(Task& task, Task& next);
  void check_for_livelock(const Task& task, Instant turn);
  void give_up_directing();
  void update_mode();

  VirtualWorld& world_;
  Observer& observer_;
  SharedRecord* shared_ = nullptr;
  ContextSwitch* context_switch_ = nullptr;
  bool explain_ = false;
  std::uint64_t visits_ = 0;
  std::uint64_t visits_of_others_ = 0;

  // Of the current round.
  Strategy* strategy_ = nullptr;  // null once the rest of the round is fair
  RoundConfig config_;
  RoundConfig config_after_setup_;
  bool is_in_fair_setup_ = false;
  bool directed_ = false;
  bool clients_running_ = false;
  bool free_choice_ = false;  // the clients have just started, and none has a claim to go first
  Task* running_ = nullptr;
  std::uint64_t choices_ = 0;
  std::uint64_t questions_ = 0;
  // What the strategy has granted the running task: see Strategy.
  std::uint64_t quantum_end_ = 0;  // as `choices_` counts
  std::uint64_t horizon_ = 0;      // as `visits_` counts
  std::uint64_t patience_ = 0;     // 0 if each step needs a closer look anyway
  /// The visit at which the horizon or the patience is reached.
  std::uint64_t unasked_until_ = 0;
  std::uint64_t writes_ = 0;
  Task* idle_ = nullptr;                    // in await_work
  std::uint64_t idle_since_ = nobody_idle;  // as `writes_` counts
  std::uint64_t give_up_at_ = 0;            // as `choices_` counts, unless an operation returns
  std::uint64_t most_steps_without_progress_ = 0;
  std::uint64_t seed_ = 0;
  Event unlogged_;

  Clients clients_;
  FairTurns turns_;
  EndlessSpin endless_spin_;
  EventLog log_;
  RunQueue queue_;
  Timeouts timeouts_{queue_, world_};
  Suspension suspension_{queue_, clients_};
  std::array<const Event*, task_limit> pending_{};  // by task, each on its own stack
};

}  // namespace hindsight
