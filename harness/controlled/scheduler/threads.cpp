#include "harness/controlled/scheduler/threads.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstring>
#include <utility>

#include "harness/controlled/scheduler/hosts.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

/// Persistent keys take the low numbers, so that one made in mid-round has the same in later
/// rounds.
constexpr std::size_t most_persistent_keys = 32;

/// A task that was dropped in mid-round may have left these behind on its host.
void clear_library_state() {
  errno = 0;
  std::memset(abi::__cxa_get_globals(), 0, sizeof(void*) + sizeof(unsigned));
}

bool has_ended(const Task& waiter) {
  return !static_cast<const volatile Task*>(waiter.wait.object)->live;
}

}  // namespace

void Threads::attach(Dispatcher& dispatcher, ContextSwitch& context_switch,
                     const Snapshot& snapshot, Observer& observer) {
  dispatcher_ = &dispatcher;
  context_switch_ = &context_switch;
  snapshot_ = &snapshot;
  observer_ = &observer;
}

Task& Threads::make_first_task() {
  pthread_attr_t defaults;
  pthread_attr_init(&defaults);
  pthread_attr_getstacksize(&defaults, &default_stack_size_);  // which follows `ulimit -s`
  pthread_attr_destroy(&defaults);
  give_stack(task(0), default_stack_size_);
  persistent_stacks_ = large_stacks_.taken();
  return task(0);
}

void Threads::give_stack(Task& task, std::size_t size) {
  if (!task.in_round) task.stack = TaskSpace(task.id).stack;
  if (size > task.stack.size) task.stack = large_stacks_.take(size);
}

Task& Threads::task(TaskId id) {
  if (tasks_[id] == nullptr) {
    tasks_[id] = std::make_unique<Task>();
    tasks_[id]->id = id;
  }
  return *tasks_[id];
}

Task& Threads::hosted_task(TaskId id) {
  Task& hosted = task(id);
  if (hosted.host_id == 0) start_host(hosted, [this, &hosted] { context_switch_->host(hosted); });
  return hosted;
}

std::vector<Task*> Threads::tasks_of_round() const {
  std::vector<Task*> all = of_round_;
  all.push_back(tasks_[0].get());
  std::sort(all.begin(), all.end(), [](const Task* a, const Task* b) { return a->id < b->id; });
  return all;
}

void Threads::save_state() {
  first_data_ = task(0).data;
  first_placement_ = task(0).placement;
  for (PersistentThread& thread : persistent_threads_) {
    thread.attributes.joinable = task(thread.id).joinable;
    thread.attributes.affinity = task(thread.id).placement.affinity;
  }
}

void Threads::forget_round() {
  for (Task* ended : of_round_) ended->joinable = ended->in_round = false;
  of_round_.clear();
  harness_threads_ = 0;
  clear_library_state();
}

std::optional<Threads::Saved> Threads::save() const {
  Saved saved{tasks_[0]->data, tasks_[0]->placement, keys_, {}, large_stacks_.taken()};
  for (const Task* task : dispatcher_->queue().live().subspan(1)) {
    if (task->context == nullptr) return std::nullopt;
    Paused& paused = saved.others.emplace_back(Paused{*task, dispatcher_->pending_of(*task)});
    std::vector<Range> memory = task->thread_state;
    memory.push_back(range_of(task->context, task->stack.end() - address_of(task->context)));
    for (const Range& range : memory)
      paused.memory.emplace_back(range, std::string(range.data(), range.size));
  }
  for (const Task* task : of_round_) {
    if (!task->live) saved.others.push_back({*task});
  }
  return saved;
}

std::size_t Threads::restore(const Saved& saved) {
  forget_round();
  task(0).data = saved.data;
  task(0).placement = saved.placement;
  keys_ = saved.keys;
  large_stacks_.start_round(saved.large_stacks);
  std::size_t copied = 0;
  for (const auto& [state, pending, memory] : saved.others) {
    Task& other = task(state.id);
    static_cast<TaskState&>(other) = state;
    of_round_.push_back(&other);
    for (const auto& [range, bytes] : memory) copied += bytes.copy(range.data(), range.size);
    if (other.live) dispatcher_->add_paused(other, pending);
  }
  return copied;
}

void Threads::announce_own_threads() const {
  for (const Task* task : tasks_of_round()) {
    if (task->id >= first_own_task && (task->live || task->joinable))
      observer_->note_start(0, task->id);
  }
}

void Threads::start_round() {
  forget_round();
  keys_ = persistent_keys_;
  task(0).data = first_data_;
  task(0).placement = first_placement_;
  large_stacks_.start_round(persistent_stacks_);
  snapshot_->reset_thread_locals(true);
  for (const PersistentThread& thread : persistent_threads_) {
    launch(task(thread.id), thread.start, thread.argument, thread.attributes);
  }
}

void Threads::launch(Task& task, Start start, void* argument, const ThreadAttributes& attributes) {
  give_stack(task, attributes.stack_size);
  task.joinable = attributes.joinable;
  task.placement = {attributes.affinity};
  task.start = start;
  task.argument = argument;
  task.data.specifics.clear();
  task.data.destructors.clear();
  if (!std::exchange(task.in_round, true)) of_round_.push_back(&task);
  observer_->note_start(dispatcher_->running().id, task.id);
  context_switch_->prepare(task);
  dispatcher_->add(task);
}

void Threads::start_harness_thread(TaskId id, Start start, void* argument) {
  const Uncontrolled harness;
  ++harness_threads_;
  launch(hosted_task(id), start, argument, {.stack_size = default_stack_size_});
}

void Threads::await_harness_threads() {
  const auto none_left = [](const Task& waiter) {
    return *static_cast<const volatile std::size_t*>(waiter.wait.object) == 0;
  };
  if (harness_threads_ > 0) {
    dispatcher_->await(task(0), {Awaited::clients, &harness_threads_, none_left}, EventKind::join,
                       nullptr);
  }
  for (const Task* ended : of_round_) {
    if (ended->id < first_own_task) observer_->note_join(0, ended->id);
  }
}

Task& Threads::start_own_thread(Start start, void* argument, const ThreadAttributes& attributes,
                                bool persistent) {
  const Uncontrolled harness;
  auto id = static_cast<TaskId>(first_own_task + persistent_threads_.size());
  while (id < task_limit && (task(id).live || task(id).joinable)) ++id;
  if (id == task_limit)
    end_worker(Ending::uncontrollable, "it has more than 1,023 threads at once");
  Task& started = hosted_task(id);
  if (persistent) {
    persistent_threads_.push_back({id, start, argument, attributes});
    started.joinable = attributes.joinable;
    started.placement = {attributes.affinity};
    started.live = true;  // so that a join while loading waits, and is found out
  } else {
    launch(started, start, argument, attributes);
  }
  return started;
}

Task* Threads::find(pthread_t handle) const {
  for (std::size_t id = first_own_task; id < task_limit && tasks_[id] != nullptr; ++id) {
    if (tasks_[id]->host == handle) return tasks_[id].get();
  }
  return nullptr;
}

Task* Threads::find_live(pthread_t handle) const {
  const auto* found = std::ranges::find_if(tasks_, [&](const auto& task) {
    return task != nullptr && task->live && task->host == handle;
  });
  return found != tasks_.end() ? found->get() : nullptr;
}

Task* Threads::find_live_by_id(std::size_t id) const {
  return id < task_limit && tasks_[id] != nullptr && tasks_[id]->live ? tasks_[id].get() : nullptr;
}

bool Threads::join(Task& task, Task& other, Instant deadline, const void* pc) {
  if (!dispatcher_->await(task, {Awaited::thread, &other, has_ended, deadline}, EventKind::join,
                          pc))
    return false;
  other.joinable = false;
  observer_->note_join(task.id, other.id);
  return true;
}

void Threads::run(Task& task) {
  task.base_frame = address_of(__builtin_dwarf_cfa());
  const ControlScope structure(&task);
  {
    const Uncontrolled harness;
    snapshot_->reset_thread_locals(false);
    clear_library_state();
    set_current_thread(no_thread);
    if (task.id >= first_own_task) task.thread_state = snapshot_->thread_state();
  }
  dispatcher_->note(task, {.kind = EventKind::begin});
  task.result = task.start(task.argument);
  finish(task);
}

bool Threads::run_key_destructors(Task& task) {
  bool ran_any = false;
  for (std::size_t key = 0; key < task.data.specifics.size(); ++key) {
    void* const value = std::exchange(task.data.specifics[key], nullptr);
    if (value == nullptr || key >= keys_.size() || keys_[key] == nullptr) continue;
    keys_[key](value);
    ran_any = true;
  }
  return ran_any;
}

void Threads::finish(Task& task) {
  while (!task.data.destructors.empty()) {
    const Cleanup latest = task.data.destructors.back();
    task.data.destructors.pop_back();
    latest.function(latest.argument);
  }
  for (int pass = 0; pass < PTHREAD_DESTRUCTOR_ITERATIONS && run_key_destructors(task); ++pass) {
  }
  if (task.id < first_own_task && --harness_threads_ == 0)
    dispatcher_->queue().changed(&harness_threads_);
  dispatcher_->leave(task);
}

std::size_t Threads::create_key(Destructor destructor, bool persistent) {
  const Uncontrolled harness;
  if (!persistent) {
    keys_.resize(std::max(keys_.size(), most_persistent_keys));
    keys_.push_back(destructor);
    return keys_.size() - 1;
  }
  const std::size_t key = persistent_keys_.size();
  if (key == most_persistent_keys && keys_.size() > key) {
    end_worker(Ending::uncontrollable, "a library that it loads in mid-round makes too many keys");
  }
  persistent_keys_.push_back(destructor);
  keys_.resize(std::max(keys_.size(), key + 1));
  keys_[key] = destructor;
  return key;
}

void Threads::delete_key(std::size_t key) {
  if (key < keys_.size()) keys_[key] = nullptr;
}

}  // namespace hindsight
