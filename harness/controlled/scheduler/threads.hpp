// The lives of tasks: the harness's, and those that the structure starts itself.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "harness/controlled/process/large_stacks.hpp"
#include "harness/controlled/process/snapshot.hpp"
#include "harness/controlled/scheduler/dispatcher.hpp"

namespace hindsight {

/// What pthread_create was asked for, besides what to run.
struct ThreadAttributes {
  bool joinable = false;
  std::size_t stack_size = 0;
  std::optional<cpu_set_t> affinity;
};

class Threads {
 public:
  using Start = void* (*)(void*);
  using Destructor = void (*)(void*);

  class Observer {
   public:
    virtual ~Observer() = default;
    virtual void note_start(TaskId parent, TaskId child) = 0;
    virtual void note_join(TaskId task, TaskId ended) = 0;
  };

  void attach(Dispatcher& dispatcher, ContextSwitch& context_switch, const Snapshot& snapshot,
              Observer& observer);

  /// Gives task 0 its stack, for good.
  Task& make_first_task();
  /// Makes the task if need be, without a host.
  Task& task(TaskId id);
  /// In order of number: every task that this round has had.
  [[nodiscard]] std::vector<Task*> tasks_of_round() const;

  /// What thread 0 has now, it starts each round with.
  void save_state();
  /// Forgets the last round's threads, and starts those that were started while loading.
  void start_round();

  /// A thread of the structure's own, where it stands.
  struct Paused {
    TaskState state;
    const Event* pending = nullptr;
    std::vector<std::pair<Range, std::string>> memory;  ///< Its frames and its thread-locals.
  };
  /// The threads of a round whose other clients have not started.
  struct Saved {
    ThreadData data;  ///< Of thread 0, as is the next.
    Placement placement;
    std::vector<Destructor> keys;
    std::vector<Paused> others;  ///< Those that live come first, in the order that they started.
    std::size_t large_stacks = 0;
  };
  [[nodiscard]] bool has_been_alone() const { return of_round_.empty(); }
  /// Empty if some thread is no fiber, so that its frames cannot be put back.
  [[nodiscard]] std::optional<Saved> save() const;
  /// In place of `start_round`. Returns how many bytes it copied.
  std::size_t restore(const Saved& saved);
  /// Tells the observer of the threads that could yet run or be joined, as if they started now.
  void announce_own_threads() const;

  /// In any round so far.
  [[nodiscard]] bool has_had_own_threads() const { return tasks_[first_own_task] != nullptr; }

  void start_harness_thread(TaskId id, Start start, void* argument);
  void await_harness_threads();

  /// With `persistent`, as while the plug-in loads, the thread does not run now but in every round.
  Task& start_own_thread(Start start, void* argument, const ThreadAttributes& attributes,
                         bool persistent);
  [[nodiscard]] bool has_persistent_threads() const { return !persistent_threads_.empty(); }
  /// Null if no thread that the structure started has that handle.
  Task* find(pthread_t handle) const;
  /// The same for any thread that is running, or will be in each round.
  Task* find_live(pthread_t handle) const;
  Task* find_live_by_id(std::size_t id) const;

  /// Waits for one that the structure started. False if the deadline came first.
  bool join(Task& task, Task& other, Instant deadline, const void* pc);

  /// What a task does from its start.
  [[noreturn]] void run(Task& task);
  /// Runs its destructors, under the scheduler, and leaves.
  [[noreturn]] void finish(Task& task);

  /// Keys are ours, since the C library's would run out as each round made its own.
  std::size_t create_key(Destructor destructor, bool persistent);
  void delete_key(std::size_t key);

 private:
  struct PersistentThread {
    TaskId id = 0;
    Start start = nullptr;
    void* argument = nullptr;
    ThreadAttributes attributes;
  };

  void forget_round();
  Task& hosted_task(TaskId id);
  void give_stack(Task& task, std::size_t size);
  void launch(Task& task, Start start, void* argument, const ThreadAttributes& attributes);
  bool run_key_destructors(Task& task);

  Dispatcher* dispatcher_ = nullptr;
  ContextSwitch* context_switch_ = nullptr;
  const Snapshot* snapshot_ = nullptr;
  Observer* observer_ = nullptr;
  std::array<std::unique_ptr<Task>, task_limit> tasks_;
  std::vector<Task*> of_round_;
  std::vector<PersistentThread> persistent_threads_;
  std::size_t harness_threads_ = 0;  // running, besides the first
  LargeStacks large_stacks_;
  std::size_t persistent_stacks_ = 0;
  std::size_t default_stack_size_ = 0;
  ThreadData first_data_;
  Placement first_placement_;
  std::vector<Destructor> keys_;
  std::vector<Destructor> persistent_keys_;
};

}  // namespace hindsight
