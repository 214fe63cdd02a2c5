// Runs one task at a time, and switches between them at the hooks.
//
// A round is *directed* while threads compete: a strategy picks each step, and each is recorded as
// an event. Otherwise it *coasts*: the hooks only count down a turn. That is so while one task is
// alone, and for the rest of a round that has stopped making progress or filled the record. Turns
// are then fair, so that starvation by the strategy is never taken for a hang.
//
// To test for lock-freedom, a strategy may *suspend* one task in a round, until the other clients
// have finished. Maintenance then starts no new step, so that the clients cannot count on it.
//
// Every member is called by the running task, with controlled_task set.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "harness/common/protocol/board.hpp"
#include "harness/controlled/scheduler/context_switch.hpp"
#include "harness/controlled/scheduler/task.hpp"
#include "harness/controlled/scheduler/virtual_world.hpp"
#include "harness/controlled/strategies/strategy.hpp"

namespace hindsight {

/// A place in the structure's code, and the object that it works on there.
struct Site {
  const void* pc = nullptr;
  const volatile void* object = nullptr;
};

class Scheduler {
 public:
  /// What the scheduler needs of the rest of the runtime. It calls these uncontrolled.
  class Observer {
   public:
    virtual ~Observer() = default;
    /// The calling task's stack on the board, or 0 if the round is not being explained.
    virtual std::uint32_t record_stack() = 0;
    /// At the end of a fair turn, by the task that had it.
    virtual void sample_state(const Task& task) = 0;
    /// Whether the task has long been in states that were sampled before.
    virtual bool goes_in_circles(TaskId task) = 0;
    virtual bool has_lock_cycle() = 0;
    virtual void note_progress() = 0;
    virtual void note_switch(const Task& from) = 0;
    [[noreturn]] virtual void report_standstill(bool livelock) = 0;
  };

  void attach(const Board& board, Vehicle& vehicle, VirtualWorld& world, Observer& observer,
              bool may_suspend);

  /// `first` is the calling task, and the only one. With no strategy, the round only coasts.
  void start_round(Task& first, Strategy* strategy, RoundStyle style, std::uint64_t seed,
                   bool explain);
  /// Until `end_clients`, the round is directed even with one task, so that a failure has a trace.
  void start_clients(std::uint32_t count);
  /// The calling client has made all its calls.
  void finish_client(Task& task);
  [[nodiscard]] bool any_client_busy() const { return busy_clients_ > 0; }
  void end_clients();

  void add(Task& task);
  /// The calling task has finished.
  [[noreturn]] void leave(Task& task);

  /// Lets other tasks run first, then returns the event for the caller to complete.
  Event& step(Task& task, EventKind kind, Site site) {
    if (directed_) return directed_step(task, kind, site);
    if (--turn_left_ == 0) reschedule(task, true);
    return unrecorded_;
  }

  /// An event before which no other task gets to run.
  Event& note(Task& task, EventKind kind, Site site = {});

  /// An ordinary read or write of memory that another thread might see.
  Event& plain_access(Task& task, EventKind kind, Site site) {
    if (style_.plain_accesses) return step(task, kind, site);
    task.fresh = false;
    if (--task.accesses_left == 0) interrupt_long_run(task, site);
    return unrecorded_;
  }

  /// Gives the event of an ordinary access the value that the task is about to read or write.
  void capture_value(Event& event, std::size_t size);

  /// The task has changed something that another might be waiting for.
  void wrote(Task& task) {
    ++task.writes;
    ++writes_;
  }

  void yield(Task& task, EventKind kind, Site site);

  /// A step that the task can take only once the wait is over. False if it timed out instead.
  bool await(Task& task, const Wait& wait, EventKind kind, const void* pc);
  /// The answer of `is_over` may have changed for waits on `object`.
  void changed(const volatile void* object);
  /// Notifies up to `most` tasks, the longest waiting first. Returns how many.
  int notify(const volatile void* object, int most, std::uint32_t mask = ~0U);

  /// Around each operation, and each step of maintenance.
  Event& begin_operation(Task& task, EventKind kind, bool yielding = false);
  void end_operation(Task& task);

  /// Sleeps until another task has written or yielded since `writes_by_others` had this value.
  /// False if one had already.
  bool await_work(Task& task, std::uint64_t since);
  [[nodiscard]] std::uint64_t writes_by_others(const Task& task) const {
    return writes_ - task.writes;
  }

  /// Runs `action` with no switch and no event: it happens in some rounds only.
  void unobserved(Task& task, const std::function<void()>& action);

  /// Whether the other clients finished while a task was suspended, at a step that tells something.
  [[nodiscard]] bool passed_a_suspension() const { return passed_a_suspension_; }
  Instant read_clock() { return world_->read_clock(!directed_ && live_.size() > 1); }

  /// Call before the structure's memory may become unreadable.
  void finish_pending_write() {
    if (unfinished_write_ != nullptr) capture_written_value();
  }

  [[nodiscard]] std::uint64_t choices() const { return choices_; }
  [[nodiscard]] const Task& running() const { return *running_; }
  /// Whether some task but the running one could move, now or after a timeout.
  [[nodiscard]] bool others_could_run() const;

 private:
  Event& directed_step(Task& task, EventKind kind, Site site);
  bool uses_lease(Task& task);
  void offer_switch(Task& task, Site site);
  void offer_suspension(Task& task, EventKind kind, Site site);
  void await_resumption(Task& task, EventKind kind);
  /// Resumes the suspended task, unless a client that it might hold up is in mid-call.
  bool resume_if_harmless();
  void resume();
  void interrupt_long_run(Task& task, Site site);
  /// Picks the next task, and returns when that is `task`.
  void reschedule(Task& task, bool yielding);
  TaskId choose_directed(const Task& task, bool yielding);
  TaskId choose_fairly(Task& task);
  void capture_written_value();
  void give_up_directing();
  void update_mode();
  void set_runnable(Task& task, bool runnable);
  void check_for_livelock(const Task& task);
  [[nodiscard]] bool may_expire_early(Instant deadline) const;
  void allow_due_timeouts();
  /// False if there is none. With `skip_circling`, tasks that go in circles are passed over.
  bool expire_earliest_timeout(bool skip_circling = false);

  const Board* board_ = nullptr;
  Vehicle* vehicle_ = nullptr;
  VirtualWorld* world_ = nullptr;
  Observer* observer_ = nullptr;
  std::span<Event> events_;
  bool may_suspend_ = false;

  // Of the current round.
  Strategy* strategy_ = nullptr;  // null once the round only coasts
  RoundStyle style_;
  bool explain_ = false;
  bool directed_ = false;
  bool clients_running_ = false;
  bool free_choice_ = false;  // the clients have just started, and none has a claim to go first
  std::uint32_t clients_ = 0;
  std::uint32_t busy_clients_ = 0;
  bool suspension_left_ = false;
  bool suspension_tells_ = false;
  bool passed_a_suspension_ = false;
  Task* suspended_ = nullptr;
  std::vector<Task*> live_;
  std::vector<TaskId> runnable_;
  std::array<Task*, task_limit> by_id_{};
  Task* running_ = nullptr;
  Task* idle_ = nullptr;  // in await_work
  std::uint64_t idle_since_ = 0;
  std::size_t event_count_ = 0;
  std::uint64_t choices_ = 0;
  std::uint64_t writes_ = 0;
  std::uint64_t waits_ = 0;
  std::uint64_t steps_without_progress_ = 0;
  std::uint64_t turns_without_progress_ = 0;
  std::uint32_t lease_ = 0;  // steps that the strategy has granted the running task
  std::uint32_t turn_length_ = 0;
  std::uint32_t turn_left_ = 0;
  Instant last_return_time_ = 0;
  bool has_deferred_timeout_ = false;  // a short one that may not expire early
  Random fairness_{0};
  Event* unfinished_write_ = nullptr;  // its hook has run, and the write itself comes after that
  std::size_t unfinished_size_ = 0;
  Event unrecorded_{};
};

}  // namespace hindsight
